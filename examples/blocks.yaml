# The two blocks of Tupek, Koester and Mosby: rubbery cubes of tets that meet at an angle.
materials:
  rubber: {model: neo-hookean, density: 2700, young: 1e8, poisson: 0.3}
bodies:
  - name: lower
    box: {size: [3, 3, 3], cells: [12, 12, 12]}
    material: rubber
    element: tet
    velocity: [0, 35, 0]
  - name: upper
    box: {size: [3, 3, 3], cells: [12, 12, 12]}
    material: rubber
    element: tet
    transform:
      - translate: [0, 3.8, 0]
      - rotate: {axis: [1, 0, 0], degrees: 22}
    velocity: [-15, -35, -15]
time: {end: 0.1}
output: {snapshots: 20}
