// The names of formats that the library takes.
export type MeshInputFormat =
  "geo" | "bamg" | "gmsh" | "vtk" | "vtu" | "freefem" | "xdmf" | "exodus" | "vtkhdf" | "frd" | "inp" | "meshb";
export type MeshOutputFormat = "geo" | "gmsh" | "msh" | "bamg" | "vtk" | "vtu";
export type FieldOutputFormat = "field" | "gmsh" | "msh" | "gmsh-pos" | "bamg-bb" | "vtk" | "vtu" | "csv";
