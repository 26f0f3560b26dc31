// A ball above a plate, in metres. Make the mesh with: gmsh -3 ball_and_plate.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0.01, 0, 0.052, 0.05};
Box(2) = {-0.12, -0.12, -0.03, 0.24, 0.24, 0.03};
Mesh.MeshSizeMax = 0.018;

e = 1e-6;
Physical Volume("ball") = {1};
Physical Volume("plate") = {2};
Physical Surface("rim") = Surface In BoundingBox{-1, -1, -1, -0.12 + e, 1, e};
Physical Surface("rim") += Surface In BoundingBox{0.12 - e, -1, -1, 1, 1, e};
