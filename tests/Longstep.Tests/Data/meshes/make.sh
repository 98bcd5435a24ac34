#!/bin/sh
# Makes the meshes in this folder, with Gmsh 4.8.
set -e
cd "$(dirname "$0")"
mesh() {
  name=$1
  shift
  gmsh -3 -v 1 "${name%%-*}.geo" -o "$name.msh" "$@"
}
incomplete="-setnumber Mesh.SecondOrderIncomplete 1"

mesh ring-41 -order 2
mesh ring-41-binary -order 2 -bin
mesh ring-22 -order 2 -format msh22
mesh ring-22-binary -order 2 -format msh22 -bin
mesh ring-41-all -order 2 -save_all -save_parametric
mesh ring-22-parametric -order 2 -format msh22 -save_parametric -bin
mesh ring-22-all -format msh22 -save_all
mesh ring-41-parts -order 2 -part 3 -part_ghosts
mesh ring-41-parts-binary -order 2 -part 3 -part_ghosts -bin
mesh ring-22-parts -order 2 -part 3 -part_ghosts -format msh22
mesh ring-mirrored -setnumber mirrored 1
mesh ring-40 -format msh40
mesh ring-mixed-1 -setnumber quads 1
mesh ring-mixed-3 -setnumber quads 1 -order 3
mesh ring-mixed-5 -setnumber quads 1 -order 5 -bin
mesh ring-mixed-4-incomplete -setnumber quads 1 -order 4 $incomplete

mesh bend-hexahedra-2 -order 2 -format msh22
mesh bend-hexahedra-4 -order 4 -bin
mesh bend-prisms-4 -setnumber cells 1 -order 4 -bin
mesh bend-prisms-2-incomplete -setnumber cells 1 -order 2 $incomplete
mesh bend-prisms-3-incomplete -setnumber cells 1 -order 3 $incomplete
mesh bend-tetrahedra-4 -setnumber cells 0 -order 4 -bin
mesh bend-tetrahedra-3-incomplete -setnumber cells 0 -order 3 $incomplete
mesh bend-pyramids -setnumber cells 3

mesh tile-41 -order 3
mesh tile-22-binary -order 2 -format msh22 -bin
mesh tile-parts -part 2
mesh tile-turned -setnumber turned 1
mesh cube-tetrahedra -order 2 -bin
mesh cube-hexahedron -setnumber hexahedra 1 -format msh22
