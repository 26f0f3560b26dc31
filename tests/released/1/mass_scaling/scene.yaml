# The files beside this one are what `augury run scene.yaml --steps 12` wrote in format version 1.
materials:
  copper: {model: j2, density: 8930, young: 117e9, poisson: 0.35, hardening: [[0, 3e8], [0.5, 4e8]]}
bodies:
  - name: bar
    box: {size: [3e-3, 3e-3, 6e-3], cells: [1, 1, 4]}
    material: copper
    transform: [translate: [0, 0, 3e-3]]
    velocity: [10, 0, -200]
walls: [{point: [0, 0, 0], normal: [0, 0, 1]}]
probes: [{name: tail, point: [0, 0, 6e-3]}]
contact: {method: none}
time: {end: 6e-6, mass_scaling: 2e-7}
output: {snapshots: 4, history: 8, fields: [velocity, plastic_strain]}
