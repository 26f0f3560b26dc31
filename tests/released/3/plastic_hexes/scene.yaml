# The files beside this one are what `augury run scene.yaml --steps 20` wrote in checkpoint version 3.
materials:
  copper: {model: j2, density: 8930, young: 117e9, poisson: 0.35, yield: 4e8, hardening: 1e9, kinematic: 0.5}
  steel: {model: johnson-cook, density: 7830, young: 207e9, poisson: 0.3, A: 490e6, B: 807e6, n: 0.73,
          m: 0.94, room_temperature: 20, melt_temperature: 1520, specific_heat: 452, damage: {D1: 2}}
bodies:
  - name: bar
    box: {size: [3e-3, 3e-3, 9e-3], cells: [1, 1, 3]}
    material: copper
    element: hex
    constraints: [{group: zmin, fix: xyz}]
    velocity: [60, 0, -100]
  - name: coupon
    box: {size: [3e-3, 3e-3, 6e-3], cells: [2, 1, 2]}
    material: steel
    element: hex
    transform: [translate: [0, 9e-3, 0]]
    constraints: [{group: zmin, fix: xyz}, {name: pull, group: zmax, velocity: {z: [[0, 0], [1e-6, 120]]}}]
contact: {method: none}
time: {end: 6e-6, safety: 0.6}
output: {snapshots: 2, history: 8, fields: [plastic_strain]}
