# A thick-walled aluminium tube is crushed along its axis, and folds outward.
materials:
  aluminium:
    model: j2
    density: 2700
    young: 69e9
    poisson: 0.33
    hardening: [[0, 170e6], [0.1, 230e6], [0.5, 290e6], [2, 380e6]]
bodies:
  - name: tube
    mesh: ../meshes/tube.msh
    material: aluminium
    constraints:
      - {group: bottom, fix: xy}
      - {group: top, fix: xy, velocity: {z: [[0, 0], [1e-4, -60]]}}
walls:
  - {name: floor, point: [0, 0, 0], normal: [0, 0, 1], friction: 0.2}
contact: {friction: 0.2}
time: {end: 5.5e-4, mass_scaling: 6e-8}
