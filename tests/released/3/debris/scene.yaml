# The files beside this one are what `augury run scene.yaml --steps 30` wrote in checkpoint version 3.
materials:
  lead: {model: j2, density: 2000, young: 2e7, poisson: 0.3, yield: 1e5, failure_strain: 0.05}
  soft: {model: neo-hookean, density: 1000, young: 1e7, poisson: 0.3}
bodies:
  - {name: anvil, box: {size: [5, 2, 1], cells: [2, 1, 1]}, material: soft, element: hex, constraints: [{group: zmin, fix: xyz}]}
  - {name: kept, box: {size: [1, 1, 1.5], cells: [1, 1, 3]}, material: lead, element: hex, transform: [translate: [-1.2, 0.1, 1.26]], velocity: [0, 0, -16]}
  - name: removed
    box: {size: [1, 1, 1.5], cells: [1, 1, 3]}
    material: lead
    element: hex
    erosion: {debris: remove}
    transform: [translate: [1.2, 0.1, 1.26]]
    velocity: [0, 0, -16]
time: {end: 0.07, safety: 0.5}
output: {snapshots: 2, history: 8, fields: [velocity]}
