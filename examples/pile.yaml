# Cubes, balls and rods fall onto a floor and onto each other. No contact is declared.
materials:
  foam: {model: neo-hookean, density: 1000, young: 1e7, poisson: 0.3}
bodies:
  - name: floor
    box: {size: [8, 0.5, 8], cells: [24, 1, 24]}
    material: foam
    transform: [translate: [0, -0.25, 0]]
    constraints: [{group: ymin, fix: xyz}]
  - &cube
    box: {size: 1, cells: 4}
    material: foam
    transform: [rotate: {axis: [1, 0, 1], degrees: 20}, translate: [-0.7, 0.8, -0.7]]
  - {<<: *cube, transform: [rotate: {axis: [1, 2, 0], degrees: 35}, translate: [0.8, 0.9, -0.6]]}
  - {<<: *cube, transform: [rotate: {axis: [0, 1, 3], degrees: 50}, translate: [0, 0.9, 0.8]]}
  - {<<: *cube, transform: [rotate: {axis: [2, 1, 1], degrees: 65}, translate: [0.3, 4.9, 0.2]]}
  - &rod
    cylinder: {radius: 0.4, length: 2.5, cells: [4, 10]}
    material: foam
    transform: [rotate: {axis: [0, 1, 0], degrees: 20}, translate: [-0.5, 2.2, 0]]
  - {<<: *rod, transform: [rotate: {axis: [0, 1, 0], degrees: 10}, translate: [0.6, 2.3, 0]]}
  - &ball
    sphere: {radius: 0.55, cells: 4}
    material: foam
    transform: [translate: [0, 3.4, -0.6]]
  - {<<: *ball, transform: [translate: [0.1, 3.4, 0.6]]}
gravity: {acceleration: [0, -30, 0]}
contact: {friction: 0.4}
time: {end: 0.8}
output: {snapshots: 40}
