"""Writes files with other people's libraries: python3 writers.py NAME. Fields are polynomials with known integrals."""
import sys

import h5py
import numpy as np

CUBE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]], float)


def quadratic(points):
    x, y, z = np.asarray(points).T
    return x * x + 2 * y * z + 3 * x * y + z


def one_cell(kind):
    """A VTK cell at its own reference coordinates."""
    import vtk
    from vtk.util.numpy_support import numpy_to_vtk
    cell = getattr(vtk, kind)()
    count = cell.GetNumberOfPoints()
    places = np.array([cell.GetParametricCoords()[i] for i in range(3 * count)]).reshape(-1, 3)
    grid, points = vtk.vtkUnstructuredGrid(), vtk.vtkPoints()
    points.SetData(numpy_to_vtk(places, deep=True))
    grid.SetPoints(points)
    grid.InsertNextCell(cell.GetCellType(), count, range(count))
    values = numpy_to_vtk(quadratic(places), deep=True)
    values.SetName("q")
    grid.GetPointData().AddArray(values)
    return grid, places


def as_exodus(grid, path):
    """Returns the points of the cell as VTK reads them back."""
    import vtk
    writer, reader = vtk.vtkExodusIIWriter(), vtk.vtkExodusIIReader()
    writer.SetStoreDoubles(1)
    writer.SetInputData(grid)
    writer.SetFileName(path)
    writer.Write()
    reader.SetFileName(path)
    reader.Update()
    points = reader.GetOutput().GetBlock(0).GetBlock(0).GetCell(0).GetPoints()
    return np.array([points.GetPoint(i) for i in range(points.GetNumberOfPoints())])


def cells():
    """Each second-order cell as Exodus, by VTK, and as XDMF, by meshio."""
    import meshio
    import vtk
    kinds = {"vtkQuadraticTetra": "tetra10", "vtkQuadraticHexahedron": "hexahedron20", "vtkTriQuadraticHexahedron": "hexahedron27",
              "vtkQuadraticWedge": None, "vtkQuadraticTriangle": "triangle6", "vtkQuadraticQuad": "quad8"}
    for kind, name in kinds.items():
        grid, places = one_cell(kind)
        # VTK's writer keeps its own order of nodes, so they are given in the one that its reader undoes.
        if kind != "vtkTriQuadraticHexahedron":
            order = np.argsort([np.flatnonzero((places == point).all(1))[0] for point in as_exodus(grid, f"{kind}.e")])
            grid.GetCells().ReplaceCellAtId(0, len(order), order.tolist())
            assert (as_exodus(grid, f"{kind}.e") == places).all()
        for storage in ["HDF", "XML", "Binary"] if name else [] :
            mesh = meshio.Mesh(places, [(name, [range(len(places))])], point_data={"q": quadratic(places)})
            meshio.write(f"{kind}-{storage}.xdmf", mesh, data_format=storage)


def medit():
    import meshio
    mesh = meshio.Mesh(2 * CUBE, [("hexahedron", [range(8)]), ("quad", [[0, 3, 2, 1]])], cell_data={"medit:ref": [[1], [5]]})
    meshio.write("cube.meshb", mesh)


def vtkhdf():
    """Two cubes side by side, as two pieces, at two times."""
    with h5py.File("steps.vtkhdf", "w") as file:
        root = file.create_group("VTKHDF")
        root.attrs["Version"] = [2, 0]
        root.attrs["Type"] = np.bytes_("UnstructuredGrid")
        points = np.vstack([CUBE, CUBE + [1, 0, 0]])
        for name, data in dict(NumberOfPoints=[8, 8], NumberOfCells=[1, 1], NumberOfConnectivityIds=[8, 8], Points=points,
                               Connectivity=[*range(8)] * 2, Offsets=[0, 8, 0, 8], Types=np.uint8([12, 12])).items():
            root[name] = data
        root["PointData/T"] = np.concatenate([points[:, 0], 3 * points[:, 0]]).astype(">f4")
        root["FieldData/power"] = [4.0, 5.0]
        steps = root.create_group("Steps")
        steps.attrs["NSteps"] = 2
        for name, data in {"Values": np.float32([0.1, 0.2]), "PartOffsets": [0, 0], "NumberOfParts": [2, 2], "PointOffsets": [0, 0],
                           "CellOffsets": [[0], [0]], "ConnectivityIdOffsets": [[0], [0]], "PointDataOffsets/T": [0, 16],
                           "FieldDataOffsets/power": [0, 1]}.items():
            steps[name] = data


def packed():
    """One array that HDF5 unpacks by itself, and one that needs a further filter."""
    with h5py.File("packed.h5", "w") as file:
        file.create_dataset("gzip", data=np.ones(400), compression="gzip", shuffle=True, fletcher32=True)
        file.create_dataset("lzf", data=np.ones(400), compression="lzf")
    attributes = "".join(f'<Attribute Name="{name}"><DataItem Format="HDF" Dimensions="20 20">packed.h5:/{name}</DataItem></Attribute>' for name in ["gzip", "lzf"])
    with open("packed.xdmf", "w") as file:
        file.write('<Xdmf><Domain><Grid><Topology TopologyType="2DCoRectMesh" Dimensions="20 20"/><Geometry GeometryType="ORIGIN_DXDY">'
                   f'<DataItem Dimensions="2">0 0</DataItem><DataItem Dimensions="2">1 1</DataItem></Geometry>{attributes}</Grid></Domain></Xdmf>\n')


globals()[sys.argv[1]]()
