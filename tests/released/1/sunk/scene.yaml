# The files beside this one are what `augury run scene.yaml --steps 41` wrote in format version 1,
# whose contact has then let a node sink by a tenth of an edge.
materials:
  soft: {model: neo-hookean, density: 2700, young: 1e8, poisson: 0.3}
bodies:
  - {name: lower, material: soft, box: {size: 3, cells: 6}, velocity: [0, 45, 0]}
  - name: upper
    material: soft
    box: {size: 3, cells: 6}
    transform: [translate: [0, 3.8, 0], rotate: {axis: [1, 0, 0], degrees: 22}]
    velocity: [-15, -45, -15]
time: {end: 0.1}
output: {snapshots: 2, history: 10, fields: [velocity]}
