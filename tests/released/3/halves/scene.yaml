# The files beside this one are what `augury run scene.yaml --steps 12` wrote in checkpoint version 3.
materials:
  soft: {model: elastic, density: 1000, young: 1e7, poisson: 0.3}
bodies:
  - name: bar
    box: {size: [2, 1, 1], cells: [2, 1, 1]}
    material: soft
    loads:
      - {faces: [[1, 2, 5], [1, 5, 4], [2, 3, 6]], pressure: 1e4}
contact: {method: none}
time: {end: 0.1}
output: {snapshots: 1, history: 10}
