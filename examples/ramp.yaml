# A cube slides down a slope of 30 degrees. A rigid one would have gone 1.03 by the end.
materials:
  solid: {model: neo-hookean, density: 1e6, young: 1e10, poisson: 0.3}
bodies:
  - name: ramp
    box: {size: [4, 0.25, 1.5], cells: [32, 2, 12]}
    material: solid
    element: tet
    transform:
      - translate: [2, -0.125, 0]
      - &tilt {rotate: {axis: [0, 0, 1], degrees: -30}}
    constraints:
      - {group: ymin, fix: xyz}
  - name: block
    box: {size: 1, cells: 8}
    material: solid
    element: tet
    transform:
      - translate: [0.77, 0.5, 0.03]
      - *tilt
gravity: {acceleration: [0, -100, 0], rise_time: 0.1}
contact:
  pairs:
    - {bodies: [block, ramp], friction: 0.2}
time: {end: 0.3}
