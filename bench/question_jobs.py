"""An engineer's questions in VTK and NumPy, and their inputs: question_jobs.py JOB [ARGUMENT]

Each job imports only the modules that it needs.
"""
import importlib
import itertools
import sys

STEPS = 20
NORMAL = (1 / 3, 2 / 3, 2 / 3)


def new(module, name):
    return getattr(importlib.import_module(f"vtkmodules.vtk{module}"), f"vtk{name}")()


def read(path):
    kind = {"vtk": ("IOLegacy", ""), "vtu": ("IOXML", "XML"), "pvtu": ("IOXML", "XMLP")}[path.split(".")[-1]]
    reader = new(kind[0], f"{kind[1]}UnstructuredGridReader")
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


def through(algorithm, data):
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def column(arrays, name):
    from vtkmodules.util.numpy_support import vtk_to_numpy
    return vtk_to_numpy(arrays.GetArray(name))


def add(arrays, name, values):
    from vtkmodules.util.numpy_support import numpy_to_vtk
    array = numpy_to_vtk(values, deep=True)
    array.SetName(name)
    arrays.AddArray(array)


def print_integral(data, values=None, on_cells=False):
    """Of p, or of the values, which then replace all the arrays."""
    arrays_of = lambda own: own.GetCellData() if on_cells else own.GetPointData()
    if values is not None:
        data.GetPointData().Initialize()
        data.GetCellData().Initialize()
        add(arrays_of(data), "p", values)
    print(arrays_of(through(new("FiltersParallel", "IntegrateAttributes"), data)).GetArray("p").GetValue(0))


def cut(path):
    plane = new("CommonDataModel", "Plane")
    plane.SetOrigin(0.5, 0.5, 0.5)
    plane.SetNormal(NORMAL)
    is_quadratic = path == "tets10.vtu"
    cutter = new("FiltersCore", "Cutter" if is_quadratic else "3DLinearGridPlaneCutter")
    (cutter.SetCutFunction if is_quadratic else cutter.SetPlane)(plane)
    return through(cutter, read(path))


def derivatives(path, mode):
    data, algorithm = read(path), new("FiltersGeneral", "CellDerivatives")
    data.GetPointData().SetActiveVectors("u")
    getattr(algorithm, f"SetTensorModeToCompute{mode}")()
    return through(algorithm, data)


def print_last_sample(path, start, end, count):
    line, probe = new("FiltersSources", "LineSource"), new("FiltersCore", "ProbeFilter")
    line.SetPoint1(start)
    line.SetPoint2(end)
    line.SetResolution(count)
    line.Update()
    probe.SetCellLocatorPrototype(new("CommonDataModel", "StaticCellLocator"))
    probe.SetSourceData(read(path))
    print(through(probe, line.GetOutput()).GetPointData().GetArray("p").GetValue(count))


def energy():
    data = read("tets.vtu")
    print_integral(data, (column(data.GetPointData(), "u") ** 2).sum(1))


def dissipation():
    data = derivatives("tets.vtu", "Gradient")
    print_integral(data, (column(data.GetCellData(), "VectorGradient") ** 2).sum(1), on_cells=True)


def error():
    import numpy as np
    data = read("tets.vtu")
    x, y, _ = np.asarray(data.GetPoints().GetData()).T
    print_integral(data, (column(data.GetPointData(), "p") - np.sin(x) * np.exp(y)) ** 2)


def outflow():
    skin = through(new("FiltersGeometry", "DataSetSurfaceFilter"), read("tets.vtu"))
    skin = through(new("FiltersCore", "PolyDataNormals"), skin)
    print_integral(skin, (column(skin.GetPointData(), "u") * column(skin.GetPointData(), "Normals")).sum(1))


def plane_flux():
    data = cut("tets.vtu")
    print_integral(data, column(data.GetPointData(), "u") @ NORMAL)


def integral(path):
    print_integral(read(path))


def section(path):
    print_integral(cut(path))


def strain():
    print((column(derivatives("hexes.vtu", "Strain").GetCellData(), "Strain") ** 2).sum(1).max() ** 0.5)


def profile():
    print_last_sample("hexes.vtu", (0.1, 0.1, 0.1), (0.9, 0.8, 0.7), 1000)


def gauge():
    for step in range(STEPS):
        print_last_sample(f"step-{step}.vtu", (0.3, 0.4, 0.5), (0.3, 0.4, 0.6), 1)


def make(scale):
    import numpy as np
    from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray

    def box(n, shapes):
        """Each cube is cut into the shapes, whose vertices are the bits of its corners. Inner vertices are moved."""
        dimension = 3 if np.max(shapes) > 3 else 2
        n = round(n * float(scale) ** (1 / dimension))
        steps = np.indices([n + 1] * dimension).reshape(dimension, -1).T
        shifts = np.random.default_rng(0).uniform(-0.15, 0.15, steps.shape) * (steps % n > 0)
        strides = (n + 1) ** np.arange(dimension)[::-1]
        offsets = sum((np.array(shapes) >> axis & 1) * stride for axis, stride in enumerate(strides))
        cells = np.add.outer(np.flatnonzero(steps.max(1) < n), offsets).reshape(-1, len(shapes[0]))
        return np.pad((steps + shifts) / n, [(0, 0), (0, 3 - dimension)]), cells

    def with_middles(points, cells, edges):
        ends = np.sort(cells[:, [[int(end) for end in edge] for edge in edges.split()]])
        keys, numbers = np.unique(ends @ [len(points), 1], return_inverse=True)
        middles = (points[keys // len(points)] + points[keys % len(points)]) / 2
        return np.vstack([points, middles]), np.hstack([cells, len(points) + numbers.reshape(len(cells), -1)])

    def write(path, kind, points, cells, time=0):
        grid, nodes, table = new("CommonDataModel", "UnstructuredGrid"), new("CommonCore", "Points"), new("CommonDataModel", "CellArray")
        nodes.SetData(numpy_to_vtk(points, deep=True))
        table.SetData(cells.shape[1], numpy_to_vtkIdTypeArray(cells.ravel(), deep=True))
        grid.SetPoints(nodes)
        grid.SetCells(kind, table)
        x, y, z = points.T
        add(grid.GetPointData(), "p", np.sin(3 * x + time) * np.cos(2 * y) + z)
        add(grid.GetPointData(), "u", np.column_stack([np.sin(2 * x) + y, x + y * z, x * np.expm1(z)]))
        writer = new("IOLegacy", "UnstructuredGridWriter") if path.endswith(".vtk") else new("IOXML", "XMLUnstructuredGridWriter")
        if path.endswith(".vtk"):
            writer.SetFileTypeToBinary()
        if path == "text.vtu":
            writer.SetDataModeToAscii()
        writer.SetFileName(path)
        writer.SetInputData(grid)
        writer.Write()

    def write_index(path, kind, lines):
        with open(path, "w") as file:
            file.write(f'<VTKFile type="{kind}"><{kind}>{"".join(lines)}</{kind}></VTKFile>\n')

    six = [[0, 1, 3, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 6, 4, 7], [0, 4, 5, 7], [0, 5, 1, 7]]
    brick = [[0, 1, 3, 2, 4, 5, 7, 6]]
    points, cells = box(60, six)
    for path in "tets.vtu", "tets.vtk", "text.vtu":
        write(path, 10, points, cells)
    parts = np.array_split(cells, 16 if float(scale) < 10 else 64)
    for i, part in enumerate(parts):
        used, own = np.unique(part, return_inverse=True)
        write(f"part-{i}.vtu", 10, points[used], own.reshape(part.shape))
    declared = lambda name, width: f'<PDataArray type="Float64" Name="{name}" NumberOfComponents="{width}"/>'
    header = f'<PPoints>{declared("Points", 3)}</PPoints><PPointData>{declared("p", 1)}{declared("u", 3)}</PPointData>'
    write_index("parts.pvtu", "PUnstructuredGrid", itertools.chain([header], (f'<Piece Source="part-{i}.vtu"/>' for i in range(len(parts)))))
    write("hexes.vtu", 12, *box(90, brick))
    write("tets10.vtu", 24, *with_middles(*box(32, six), "01 12 02 03 13 23"))
    if float(scale) < 10:
        write("wedges.vtu", 13, *box(70, [[0, 3, 1, 4, 7, 5], [0, 2, 3, 4, 6, 7]]))
        write("hexes20.vtu", 25, *with_middles(*box(36, brick), "01 12 23 30 45 56 67 74 04 15 26 37"))
        write("quads.vtu", 9, *box(850, [[0, 1, 3, 2]]))
    small = box(32, six)
    for step in range(STEPS):
        write(f"step-{step}.vtu", 10, *small, step / 50)
    write_index("run.pvd", "Collection", (f'<DataSet timestep="{step}" file="step-{step}.vtu"/>' for step in range(STEPS)))


globals()[sys.argv[1]](*sys.argv[2:])
