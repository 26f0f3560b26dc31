# An aluminium case falls a metre, aslant, on a rubber pad that is glued to its base. The meshes
# do not match, so they are tied. The battery on top is rigid, and its mount is a tie that can break.
materials:
  aluminium: {model: j2, density: 2700, young: 69e9, poisson: 0.33, yield: 170e6, hardening: 600e6}
  rubber: {model: mooney-rivlin, density: 1100, C10: 1.2e6, C01: 0.3e6, poisson: 0.49}
  cell: {model: rigid}
bodies:
  - name: case
    box: {size: [0.12, 0.08, 0.02], cells: [12, 8, 2]}
    material: aluminium
    transform: [translate: [0, 0, 0.025]]
    velocity: &falling [0.3, 0, -4.43]
  - name: pad
    box: {size: [0.11, 0.07, 0.015], cells: [17, 11, 4]}
    material: rubber
    transform: [translate: [0, 0, 0.0075]]
    velocity: *falling
  - name: battery
    box: {size: [0.05, 0.03, 0.02], cells: 2}
    material: cell
    mass: 0.15
    transform: [translate: [0.02, 0.01, 0.045]]
    velocity: *falling
ties:
  - {name: glue, bodies: [pad, case]}
  - {name: mount, bodies: [battery, case], failure: {normal: 90e6, shear: 60e6}}
walls:
  - {name: floor, point: [0.055, 0, -0.0002], normal: [-0.07, 0, 1], friction: 0.6}
gravity: {acceleration: [0, 0, -9.81]}
time: {end: 3e-3}
