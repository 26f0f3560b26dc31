# The files beside this one are what `augury run scene.yaml --steps 24` wrote in checkpoint version 3.
materials:
  soft: {model: neo-hookean, density: 1000, young: 1e7, poisson: 0.3}
  tool: {model: rigid, density: 2000, young: 2e11, poisson: 0.3}
bodies:
  - {name: anvil, box: {size: [2, 2, 1], cells: 1}, material: tool, transform: [translate: [0, 0, 0.5]], velocity: [1, 0, 0]}
  - name: pad
    box: {size: 1, cells: [1, 1, 2]}
    material: soft
    element: hex
    transform: [translate: [0, 0, 1.501]]
  - {name: striker, box: {size: 0.6, cells: 1}, material: tool, transform: [translate: [0.05, 0.02, 2.34]], velocity: [0, 0, -3]}
  - name: post
    box: {size: 1, cells: 1}
    material: soft
    element: hex
    transform: [translate: [4, 0, 1]]
    constraints: [{group: zmin, fix: xyz}]
    attached: [{group: zmax, to: grip}]
  - {name: grip, material: tool, constraints: [{fix: xy, spin: [0, 0, 2]}]}
walls: [{name: floor, point: [0, 0, 0], normal: [0, 0, 1], friction: 0.2}]
gravity: {acceleration: [0, 0, -10]}
contact: {friction: 0.2, grid_size: 0.7}
time: {end: 0.065, safety: 0.4}
output: {snapshots: 2, history: 8, fields: [velocity]}
