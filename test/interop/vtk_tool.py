"""Asks the real VTK about files, and has it write some. Prints JSON."""
import json
import sys

import vtk


def read(path):
    reader = vtk.vtkXMLUnstructuredGridReader() if path.endswith(".vtu") else vtk.vtkUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


def write(data, path, binary=False, version=51):
    writer = vtk.vtkDataSetWriter()
    writer.SetInputData(data)
    writer.SetFileName(path)
    writer.SetFileVersion(version)
    writer.SetFileType(2 if binary else 1)
    writer.Write()
    return path


def filtered(algorithm, data):
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def arrays(data):
    return [data.GetArray(i) for i in range(data.GetNumberOfArrays())]


def measures(grid):
    cells = range(grid.GetNumberOfCells())
    top = max(grid.GetCell(i).GetCellDimension() for i in cells)
    sizes = filtered(vtk.vtkCellSizeFilter(), grid).GetCellData().GetArray(["Length", "Area", "Volume"][top - 1])
    return [sizes.GetValue(i) for i in cells if grid.GetCell(i).GetCellDimension() == top]


def evaluate(grid, point):
    """Inverts each cell's own map by Newton's method: VTK's search takes high-order cells as piecewise linear."""
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        weights = [0.0] * cell.GetNumberOfPoints()

        def position(reference):
            x = [0.0] * 3
            cell.EvaluateLocation(vtk.reference(0), reference, x, weights)
            return x

        reference = [0.0] * 3
        cell.GetParametricCenter(reference)
        for _ in range(12):
            x = position(reference)
            moved = [position([r + 1e-6 * (a == axis) for a, r in enumerate(reference)]) for axis in range(3)]
            jacobian = [[(moved[a][c] - x[c]) / 1e-6 if a < cell.GetCellDimension() else float(a == c) for a in range(3)] for c in range(3)]
            step = [0.0] * 3
            vtk.vtkMath.LinearSolve3x3(jacobian, [p - q for p, q in zip(point, x)], step)
            reference = [r + s for r, s in zip(reference, step)]
        is_prism = cell.GetCellType() in (13, 73)
        if cell.GetParametricDistance(reference) < 1e-9 and not (is_prism and reference[0] + reference[1] > 1):
            position(reference)
            return {
                array.GetName(): [
                    sum(w * array.GetComponent(cell.GetPointId(n), c) for n, w in enumerate(weights))
                    for c in range(array.GetNumberOfComponents())
                ]
                for array in arrays(grid.GetPointData())
            }


def probe(point, *paths):
    answers = []
    for grid in map(read, paths):
        sizes = measures(grid)
        sums = {a.GetName(): sum(a.GetComponent(i, 0) for i in range(a.GetNumberOfTuples())) for a in arrays(grid.GetCellData())}
        values = evaluate(grid, [float(x) for x in point.split(",")]) if arrays(grid.GetPointData()) else {}
        answers.append({"values": values, "least": min(sizes), "total": sum(sizes), "sums": sums})
    return answers


def rewrite(path):
    grid = read(path)
    names = vtk.vtkStringArray()
    names.SetName("remarks")
    names.InsertNextValue("two words")
    grid.GetFieldData().AddArray(names)
    # This makes VTK write a METADATA block.
    grid.GetPoints().GetData().GetRange(-1)
    return [write(grid, f"{version}-{binary}.vtk", binary, version) for version in (42, 51) for binary in (False, True)]


def samples():
    made = []
    for cell_type in (10, 12, 13, 21, 22, 23, 24, 25, 26):
        source = vtk.vtkCellTypeSource()
        source.SetCellType(cell_type)
        source.SetBlocksDimensions(2, 1, 1)
        source.Update()
        made.append((source.GetOutput(), 2))
    image = vtk.vtkImageData()
    image.SetDimensions(3, 2, 4)
    image.SetSpacing(0.5, 1, 2)
    plane = vtk.vtkPlaneSource()
    plane.SetResolution(3, 2)
    plane.Update()
    strips = filtered(vtk.vtkStripper(), filtered(vtk.vtkTriangleFilter(), plane.GetOutput()))
    made += [(image, 6), (filtered(vtk.vtkAppendFilter(), image), 6), (plane.GetOutput(), 1), (strips, 1)]
    for data, _ in made:
        x = vtk.vtkDoubleArray()
        x.SetName("x")
        for i in range(data.GetNumberOfPoints()):
            x.InsertNextValue(data.GetPoint(i)[0])
        data.GetPointData().AddArray(x)
    return [{"file": write(data, f"sample{i}.vtk", True), "measure": measure} for i, (data, measure) in enumerate(made)]


print(json.dumps({"probe": probe, "rewrite": rewrite, "samples": samples}[sys.argv[1]](*sys.argv[2:])))
