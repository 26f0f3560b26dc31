# Self-contact: a hairpin is stopped at its base, and its free arm slaps the other.
materials:
  rubber: {model: neo-hookean, density: 1100, young: 5e6, poisson: 0.4}
bodies:
  - name: hairpin
    mesh: ../meshes/hairpin.msh
    material: rubber
    velocity: [0, -5, 0]
    constraints:
      - {group: base, fix: xyz}
contact: {friction: 0.3}
time: {end: 0.012}
