# The files beside this one are what `augury run scene.yaml --steps 14` wrote in format version 1.
materials:
  soft: {model: neo-hookean, density: 1000, young: 1e7, poisson: 0.3}
bodies:
  - {name: lower, box: {size: 1, cells: 2}, material: soft, velocity: [0, 6, 0], spin: [0, 3, 1]}
  - name: upper
    box: {size: 1, cells: 1}
    material: soft
    transform: [rotate: {axis: [1, 0, 2], degrees: 8}, translate: [0.1, 1.15, 0.05]]
    velocity: [1, -6, 0]
contact: {method: apic, friction: 0.3, iterations: 2}
time: {end: 0.04, safety: 0.5}
output: {snapshots: 4, history: 8, fields: [velocity]}
