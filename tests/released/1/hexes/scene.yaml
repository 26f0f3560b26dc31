# The files beside this one are what `augury run scene.yaml --steps 18` wrote in format version 1.
materials:
  soft: {model: neo-hookean, density: 1000, young: 1e7, poisson: 0.3}
  rubber: {model: neo-hookean, density: 1100, young: 1e7, poisson: 0.46}
bodies:
  - {name: base, mesh: bricks.inp, part: base, material: soft, constraints: [{group: foot, fix: xyz}]}
  - {name: cap, mesh: bricks.inp, part: cap, material: rubber}
  - {name: punch, mesh: bricks.inp, part: punch, material: soft, velocity: [0.5, 0, -6]}
contact: {friction: 0.2}
time: {end: 0.03, safety: 0.7}
output: {snapshots: 4, history: 8, fields: [velocity]}
