# The files beside this one are what `augury run scene.yaml --steps 24` wrote in checkpoint version 3.
materials:
  crushed: {model: crushable-foam, density: 100, young: 2e7, crush: [[0, 2e5], [0.6, 4e5], [0.8, 2e6]]}
  cushion: {model: recoverable-foam, density: 60, compression: [[0, 0], [0.05, 1e5], [0.6, 3e5], [0.8, 2e6]],
            unloading: 0.3, shape: 2}
bodies:
  - name: liner
    box: {size: 0.1, cells: [1, 1, 2]}
    material: crushed
    element: hex
    constraints: [{group: zmin, fix: z}, {group: zmax, velocity: {z: -12}}]
  - name: seat
    box: {size: 0.1, cells: 1}
    material: cushion
    transform: [translate: [0.3, 0, 0]]
    constraints:
      - {group: zmin, fix: z}
      - {group: zmax, displacement: {z: {smooth: [[0, 0], [1e-3, -0.02], [3e-3, 0]]}}}
contact: {method: none}
time: {end: 2.5e-3, safety: 0.6}
output: {snapshots: 2, history: 8, fields: [velocity]}
