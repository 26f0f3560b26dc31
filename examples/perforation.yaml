# A hard ball goes through a steel plate, whose elements erode as they fail.
materials:
  hard: {model: neo-hookean, density: 14000, young: 600e9, poisson: 0.22}
  steel: {model: johnson-cook, density: 7830, young: 206.9e9, poisson: 0.3,
          A: 806e6, B: 614e6, n: 0.168, C: 0.0089, m: 1.1, reference_rate: 1,
          room_temperature: 20, melt_temperature: 1540, specific_heat: 460, heat_fraction: 0.9,
          failure_strain: 0.6}
bodies:
  - name: ball
    sphere: {radius: 5e-3, cells: 6}
    material: hard
    transform: [translate: [0.3e-3, 0.2e-3, 6.6e-3]]
    velocity: [0, 0, -600]
  - name: plate
    box: {size: [36e-3, 36e-3, 3e-3], cells: [30, 30, 3]}
    material: steel
contact: {friction: 0.1}
time: {end: 50e-6}
