# The files beside this one are what `augury run scene.yaml --steps 16` wrote in checkpoint version 3.
materials:
  soft: {model: neo-hookean, density: 1000, young: 1e7, poisson: 0.3}
  lead: {model: j2, density: 2000, young: 2e7, poisson: 0.3, yield: 1e5}
bodies:
  - {name: shape, box: {size: 0.8, cells: 1}, material: soft, transform: [translate: [1.4, 0.5, 0.92]], velocity: [0, 0, -4]}
  - {name: bricks, mesh: bricks.inp, material: lead, constraints: [{group: root, fix: xyz}]}
time: {end: 0.05, safety: 0.5}
output: {snapshots: 1, history: 8}
