# The files beside this one are what `augury run scene.yaml --steps 20` wrote in checkpoint version 3.
materials:
  soft: {model: neo-hookean, density: 1000, young: 1e7, poisson: 0.3}
  plain: {model: elastic, density: 1200, young: 2e7, poisson: 0.25}
  rubber: {model: mooney-rivlin, density: 1100, C10: 1e6, C01: 2e5, poisson: 0.47}
bodies:
  - name: beam
    box: {size: [3, 1, 0.5], cells: [3, 1, 1]}
    material: plain
    element: hex
    constraints: [{group: xmin, fix: xyz}]
    loads: [{group: xmax, total_force: [0, 0, -4e4]}, {damping: 2}]
    masses: [{group: xmax, total_mass: 100}]
  - name: pad
    box: {size: 1, cells: [1, 1, 2]}
    material: rubber
    element: hex
    transform: [translate: [0, 3, 0]]
    velocities: [{group: zmax, velocity: [2, 0, -3]}]
  - {name: top, box: {size: 1, cells: 1}, material: soft, element: hex, transform: [translate: [0, 6, 0]], spin: [0, 4, 20]}
probes: [{name: tip, point: [1.5, 0.5, 0.25]}]
contact: {method: none}
time: {end: 0.08, safety: 0.5}
output: {snapshots: 2, history: 8, fields: [velocity]}
