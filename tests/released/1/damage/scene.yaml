# The files beside this one are what `augury run scene.yaml --steps 40` wrote in format version 1.
materials:
  steel: {model: johnson-cook, density: 7830, young: 207e9, poisson: 0.3, A: 490e6, B: 807e6, n: 0.73,
          C: 0.012, m: 0.94, room_temperature: 20, melt_temperature: 1520, specific_heat: 452,
          damage: {D1: 0.07, D2: 0.3, D3: -0.54, D4: -0.015, D5: 0.3},
          eos: {model: mie-gruneisen, sound_speed: 4570, slope: 1.49, gamma: 1.93}}
bodies:
  - name: coupon
    box: {size: [2e-3, 6e-3, 2e-3], cells: [1, 3, 1]}
    material: steel
    constraints:
      - {group: ymin, fix: xyz}
      - {group: ymax, fix: xz, velocity: {y: [[0, 0], [1e-6, 250]]}}
contact: {method: none}
time: {end: 8e-6, safety: 0.6}
output: {snapshots: 4, history: 8, fields: [velocity, plastic_strain, temperature]}
