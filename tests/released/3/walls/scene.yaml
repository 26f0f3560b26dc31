# The files beside this one are what `augury run scene.yaml --steps 24` wrote in checkpoint version 3.
materials:
  soft: {model: neo-hookean, density: 1000, young: 1e7, poisson: 0.3}
bodies:
  - {name: slider, box: {size: 1, cells: [2, 1, 1]}, material: soft, element: hex, transform: [translate: [0.5, 0.5, 0.5]], velocity: [0, 3, 0]}
  - {name: resting, box: {size: 1, cells: 1}, material: soft, transform: [translate: [3, 0.5, 0.5]]}
walls:
  - {name: floor, point: [0, 0, 0], normal: [0, 0, 1], friction: 0.3}
  - {name: side, point: [0, 0, 0], normal: [1, 0, 0], friction: {static: 0.3, dynamic: 0.1, decay: 1}}
  - {name: lid, point: [3, 0.5, 1.001], normal: [0, 0, -1], size: [1.5, 1.5], along: [1, 0, 0], mass: 500, stick: true}
  - {name: pole, point: [1, 1.55, 0], cylinder: {radius: 0.5, axis: [0, 0, 1]}, velocity: [0, -0.2, 0], friction: 0.1}
gravity: {acceleration: [-10, 0, -40], rise_time: 0.02}
contact: {method: none}
time: {end: 0.09, safety: 0.5}
output: {snapshots: 2, history: 8, fields: [velocity]}
