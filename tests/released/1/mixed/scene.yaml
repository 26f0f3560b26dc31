# The files beside this one are what `augury run scene.yaml --steps 16` wrote in format version 1.
materials:
  soft: {model: neo-hookean, density: 1000, young: 1e7, poisson: 0.3}
bodies:
  - name: block
    box: {size: 1, cells: 2}
    material: soft
    transform: [rotate: {axis: [1, 0, 2], degrees: 5}, translate: [0, 0.58, 0]]
    velocity: [2, -8, 0]
walls: [{point: [0, 0, 0], normal: [0, 1, 0], friction: 0.2}]
gravity: {acceleration: [0, -50, 0], rise_time: 0.03}
contact: {method: none}
precision: mixed
time: {end: 0.04, safety: 0.5}
output: {snapshots: 4, history: 8, fields: [velocity]}
