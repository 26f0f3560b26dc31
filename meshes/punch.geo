// A round-nosed punch, in millimetres. Make the mesh with: gmsh -3 -format msh22 punch.geo
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 10, 0, 0, 30, 10};
Sphere(2) = {0, 0, 10, 10, -Pi / 2, 0};
BooleanFragments{Volume{1, 2}; Delete;}{}
Mesh.MeshSizeMax = 5;

Physical Volume("shank") = {1};
Physical Volume("head") = {2};
Physical Surface("base") = Surface In BoundingBox{-11, -11, 39, 11, 11, 41};
