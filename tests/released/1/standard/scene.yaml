# The files beside this one are what `augury run scene.yaml --steps 30` wrote in format version 1.
materials:
  copper: {model: j2, density: 8930, young: 117e9, poisson: 0.35, yield: 4e8, hardening: 1e8, failure_strain: 0.15}
  soft: {model: neo-hookean, density: 2000, young: 2e10, poisson: 0.3}
bodies:
  - name: pad
    box: {size: 3e-3, cells: [1, 1, 2]}
    material: soft
    erosion: {inverted: true}
    transform: [translate: [9e-3, 0, 1.5e-3]]
    velocity: [0, 0, -100]
  - name: bar
    box: {size: [3e-3, 3e-3, 6e-3], cells: [1, 1, 4]}
    material: copper
    element: standard
    transform: [translate: [0, 0, 3e-3]]
    velocity: [10, 0, -250]
walls: [{point: [0, 0, 0], normal: [0, 0, 1]}]
contact: {method: none}
precision: mixed
time: {end: 5e-6, safety: 0.5}
output: {snapshots: 2, history: 8, fields: [velocity, plastic_strain]}
