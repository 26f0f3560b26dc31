# The files beside this one are what `augury run scene.yaml --steps 12` wrote in checkpoint version 3.
materials:
  tool: {model: rigid, density: 2000}
bodies:
  - {name: ball, sphere: {radius: 0.5, cells: 2}, material: tool, transform: [translate: [0, 0, 0.5]], velocity: [0.5, 0, 0]}
walls: [{name: floor, point: [0, 0, 0], normal: [0, 0, 1], friction: 0.05}]
gravity: {acceleration: [0, 0, -10]}
time: {end: 0.15, step: 0.005}
output: {snapshots: 2, history: 8, fields: [velocity]}
