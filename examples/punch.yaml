# A rigid punch is driven into a clamped aluminium sheet, and draws a dome.
materials:
  tool: {model: rigid, density: 7850}
  aluminium: {model: power-law, density: 2700, young: 69e9, poisson: 0.33, K: 400e6, n: 0.22}
bodies:
  - name: punch
    sphere: {radius: 12e-3, cells: 16}
    material: tool
    transform: [translate: [0, 0, 13.01e-3]]
    constraints:
      - name: ram
        fix: xy
        fix_rotation: xyz
        displacement: {z: {smooth: [[0, 0], [1e-3, -10e-3]]}}
  - name: sheet
    cylinder: {radius: 25e-3, length: 2e-3, cells: [24, 3]}
    material: aluminium
    constraints:
      - {name: clamp, group: side, fix: xyz}
contact: {friction: 0.1}
time: {end: 1e-3}
