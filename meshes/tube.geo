// A thick-walled tube, in metres. Make the mesh with: gmsh -3 tube.geo
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 0.05, 0.012};
Cylinder(2) = {0, 0, 0, 0, 0, 0.05, 0.009};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Mesh.MeshSizeMax = 0.0022;
Mesh.OptimizeNetgen = 1;

Physical Volume("tube") = {3};
Physical Surface("bottom") = Surface In BoundingBox{-1, -1, -0.001, 1, 1, 0.001};
Physical Surface("top") = Surface In BoundingBox{-1, -1, 0.049, 1, 1, 0.051};
