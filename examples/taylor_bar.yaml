# A copper rod strikes a rigid wall at 227 m/s. It should end 21.4 mm long, with a foot of 7.2 mm radius.
materials:
  copper: {model: j2, density: 8930, young: 117e9, poisson: 0.35, yield: 400e6, hardening: 100e6}
bodies:
  - name: bar
    cylinder: {radius: 3.2e-3, length: 32.4e-3, cells: [6, 30]}
    material: copper
    transform: [translate: [0, 0, 16.2e-3]]
    velocity: [0, 0, -227]
walls:
  - {name: anvil, point: [0, 0, 0], normal: [0, 0, 1]}
probes:
  - {name: tail, point: [0, 0, 32.4e-3]}
  - {name: foot, point: [3.2e-3, 0, 0]}
contact: {method: none}
time: {end: 80e-6}
