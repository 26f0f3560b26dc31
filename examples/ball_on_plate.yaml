# Two parts of one Gmsh mesh: a spinning ball strikes a plate that is clamped along two sides.
materials:
  rubber: {model: neo-hookean, density: 1100, young: 2e7, poisson: 0.4}
  plastic: {model: neo-hookean, density: 950, young: 2e8, poisson: 0.35}
bodies:
  - name: ball
    mesh: ../meshes/ball_and_plate.msh
    part: ball
    material: rubber
    velocity: [0, 0, -15]
    spin: [0, 100, 0]
  - name: plate
    mesh: ../meshes/ball_and_plate.msh
    part: plate
    material: plastic
    constraints:
      - {group: rim, fix: xyz}
contact: {friction: 0.3}
time: {end: 0.005}
