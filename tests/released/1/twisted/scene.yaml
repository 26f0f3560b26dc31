# The files beside this one are what `augury run scene.yaml --steps 18` wrote in format version 1.
materials:
  soft: {model: neo-hookean, density: 1000, young: 1e7, poisson: 0.3}
bodies:
  - {mesh: blade.inp, material: soft, velocity: [0, 0, -3], constraints: [{group: root, fix: xyz}]}
time: {end: 0.1, safety: 0.5}
output: {snapshots: 2, history: 4}
