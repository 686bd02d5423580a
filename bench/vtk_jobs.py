"""The benchmark's jobs in VTK: vtk_jobs.py JOB [ARGUMENT...]

Each imports only the modules that it needs, reads only its own array, and takes VTK's threaded filter where there is one.
"""
import sys

from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter, vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter


def read(path, *names):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.UpdateInformation()
    reader.SetPointArrayStatus("u", "u" in names)
    reader.SetCellArrayStatus("c", "c" in names)
    reader.Update()
    reader.GetOutput().GetPointData().SetActiveScalars("u")
    return reader.GetOutput()


def write(data, path="/dev/stdout"):
    writer = vtkXMLPolyDataWriter() if data.IsA("vtkPolyData") else vtkXMLUnstructuredGridWriter()
    writer.SetInputData(data)
    writer.SetFileName(path)
    writer.Write()


def apply(algorithm, data):
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def integrals(data):
    from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes
    return apply(vtkIntegrateAttributes(), data)


def probed(source, places):
    from vtkmodules.vtkCommonDataModel import vtkStaticCellLocator
    from vtkmodules.vtkFiltersCore import vtkProbeFilter
    algorithm = vtkProbeFilter()
    algorithm.SetCellLocatorPrototype(vtkStaticCellLocator())
    algorithm.SetSourceData(source)
    return apply(algorithm, places)


def maximum():
    print(read("block.vtu", "u").GetPointData().GetArray("u").GetRange()[1])


def integral():
    print(integrals(read("block.vtu", "u")).GetPointData().GetArray("u").GetValue(0))


def probe():
    from vtkmodules.vtkCommonCore import vtkPoints
    from vtkmodules.vtkCommonDataModel import vtkPolyData
    points, place = vtkPoints(), vtkPolyData()
    points.SetDataTypeToDouble()
    points.InsertNextPoint(0.3, 0.4, 0.6)
    place.SetPoints(points)
    print(probed(read("block.vtu", "u"), place).GetPointData().GetArray("u").GetValue(0))


def section():
    from vtkmodules.vtkCommonDataModel import vtkPlane
    from vtkmodules.vtkFiltersCore import vtk3DLinearGridPlaneCutter
    plane, cutter = vtkPlane(), vtk3DLinearGridPlaneCutter()
    plane.SetOrigin(0.5, 0.5, 0.5)
    plane.SetNormal(1, 2, 3)
    cutter.SetPlane(plane)
    cutter.MergePointsOn()
    write(apply(cutter, read("block.vtu", "u")))


def isosurface():
    from vtkmodules.vtkFiltersCore import vtkContour3DLinearGrid
    contour = vtkContour3DLinearGrid()
    contour.SetValue(0, 1)
    contour.MergePointsOn()
    contour.InterpolateAttributesOff()
    write(apply(contour, read("block.vtu", "u")))


def transfer(name):
    result = probed(read(f"{name}.vtu", "u"), read(f"other-{name}.vtu"))
    result.GetPointData().RemoveArray("vtkValidPointMask")
    write(result)


def to_points():
    from vtkmodules.vtkFiltersCore import vtkCellDataToPointData
    write(apply(vtkCellDataToPointData(), read("block.vtu", "c")))


def gradient():
    from vtkmodules.vtkFiltersGeneral import vtkCellDerivatives
    algorithm = vtkCellDerivatives()
    algorithm.SetVectorModeToComputeGradient()
    algorithm.SetTensorModeToPassTensors()
    result = apply(algorithm, read("block.vtu", "u"))
    result.GetPointData().RemoveArray("u")
    write(result)


def rewrite():
    write(read("plate.vtu", "u"))


def prepare(*paths):
    for path in paths:
        write(read(path, "u", "c"), path)


def summary(path):
    """The measure of the mesh, and the range of the first component of its first array."""
    from vtkmodules.vtkIOXML import vtkXMLPolyDataReader
    with open(path, "rb") as file:
        reader = vtkXMLPolyDataReader() if b"PolyData" in file.read(300) else vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    data = reader.GetOutput()
    sizes = integrals(data).GetCellData()
    array = data.GetPointData().GetArray(0) or data.GetCellData().GetArray(0)
    print((sizes.GetArray("Volume") or sizes.GetArray("Area")).GetValue(0), *(array.GetRange(0) if array else ()))


globals()[sys.argv[1]](*sys.argv[2:])
