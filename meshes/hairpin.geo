// A strip folded back on itself, in metres. Make the mesh with: gmsh -3 hairpin.geo
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 0.03, 0.02};
Box(2) = {0, -0.02, 0, 0.12, 0.04, 0.03};
Cylinder(3) = {0, 0, 0, 0, 0, 0.03, 0.008};
Box(4) = {0, -0.008, 0, 0.12, 0.016, 0.03};
BooleanUnion(5) = {Volume{1}; Delete;}{Volume{2}; Delete;};
BooleanDifference(6) = {Volume{5}; Delete;}{Volume{3, 4}; Delete;};
Mesh.MeshSizeMax = 0.008;

Physical Volume("hairpin") = {6};
Physical Surface("base") = Surface In BoundingBox{-0.001, -0.021, -1, 1, -0.019, 1};
