# The files beside this one are what `augury run scene.yaml --steps 12720` wrote in checkpoint version 3.
# By then the cube had gained over a tenth of its energy.
materials: {rubber: {model: mooney-rivlin, density: 1100, C10: 1.2e6, C01: 3e5, poisson: 0.49}}
bodies: [{name: cube, box: {size: 0.02, cells: 3}, material: rubber, element: hex, velocity: [0, 0, -14]}]
walls: [{name: floor, point: [0, 0, -0.0101], normal: [0, 0, 1]}]
contact: {method: none}
time: {end: 0.18}
output: {snapshots: 1, history: 9, fields: [velocity]}
