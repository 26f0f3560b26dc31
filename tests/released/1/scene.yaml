# The files beside this one are what `augury run scene.yaml --steps 22` wrote in format version 1.
# Every later release must resume from them, so they are never made anew.
materials:
  soft: {model: neo-hookean, density: 1000, young: 1e7, poisson: 0.3}
  lead: {model: j2, density: 2000, young: 2e7, poisson: 0.3, yield: 1e5, failure_strain: 0.12}
bodies:
  - name: hammer
    box: {size: 1, cells: 1}
    material: soft
    transform: [translate: [0.1, 1.01, 0.05]]
    velocity: [1, -12, 0]
    loads: [{group: ymax, pressure: 1e4}]
  - {name: slab, box: {size: [1.5, 1, 1.5], cells: [2, 1, 2]}, material: lead}
walls: [{point: [0, -0.5, 0], normal: [0, 1, 0], friction: 0.2}]
contact: {friction: 0.3}
time: {end: 0.04, safety: 0.5}
output: {snapshots: 4, history: 8, fields: [velocity, plastic_strain]}
