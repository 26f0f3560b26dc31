# The files beside this one are what `augury run scene.yaml --steps 20` wrote in checkpoint version 3.
materials:
  soft: {model: neo-hookean, density: 1000, young: 1e7, poisson: 0.3}
bodies:
  - {name: base, box: {size: [2, 1, 1], cells: [2, 1, 1]}, material: soft, element: hex, constraints: [{group: zmin, fix: xyz}]}
  - {name: lug, box: {size: 0.8, cells: 1}, material: soft, transform: [translate: [-0.5, 0, 0.9]], velocity: [1, 0, 1]}
  - {name: tab, box: {size: 0.6, cells: 1}, material: soft, element: hex, transform: [translate: [0.6, 0, 0.8]], velocity: [0, 0, 4]}
ties:
  - {name: glue, bodies: [lug, base]}
  - {name: weld, between: [{body: tab, group: zmin}, {body: base, group: zmax}], failure: {normal: 1e5, shear: 1e5}}
time: {end: 0.05, safety: 0.4}
output: {snapshots: 2, history: 8, fields: [velocity]}
