"""Has the real VTK write XML files in every way that it can. Each holds u = 1 + x + 2y + 3z. Prints their names and measures."""
import itertools
import json
import sys

import vtk

MADE = []


def filtered(algorithm, data):
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def with_u(data, kind=vtk.vtkDoubleArray):
    u = kind()
    u.SetName("u")
    for i in range(data.GetNumberOfPoints()):
        x, y, z = data.GetPoint(i)
        u.InsertNextTuple1(1 + x + 2 * y + 3 * z)
    data.GetPointData().AddArray(u)
    return data


def cells(cell_type, order=1):
    source = vtk.vtkCellTypeSource()
    source.SetCellType(cell_type)
    source.SetCellOrder(order)
    source.SetBlocksDimensions(2, 1, 1)
    source.SetOutputPrecision(vtk.vtkAlgorithm.DOUBLE_PRECISION)
    source.SetPolynomialFieldOrder(0)
    source.Update()
    return source.GetOutput()


def box():
    image = vtk.vtkImageData()
    image.SetDimensions(5, 3, 2)
    return image


def write(writer, name, measure, data=None, **settings):
    if data is not None:
        writer.SetInputData(data)
    for setting, value in settings.items():
        getattr(writer, "Set" + setting)(value)
    writer.SetFileName(name)
    writer.Write()
    MADE.append({"file": name, "measure": measure})


def encodings():
    data = with_u(cells(10))
    modes = {"ascii": (0, 1), "inline": (1, 1), "base64": (2, 1), "raw": (2, 0)}
    packers = ["plain", "zlib", "lz4", "lzma"]
    for mode, packer, header, order in itertools.product(modes, packers, (32, 64), (0, 1)):
        write(vtk.vtkXMLUnstructuredGridWriter(), f"{mode}-{packer}-{header}-{order}.vtu", 2, data,
              DataMode=modes[mode][0], EncodeAppendedData=modes[mode][1], CompressorType=packers.index(packer),
              HeaderType=header, ByteOrder=order, BlockSize=256)
    for kind in "SignedChar UnsignedChar Short UnsignedShort Int UnsignedInt LongLong UnsignedLongLong Float".split():
        write(vtk.vtkXMLImageDataWriter(), f"{kind}.vti", 8, with_u(box(), getattr(vtk, f"vtk{kind}Array")))


def kinds():
    for cell_type in (5, 9, 10, 12, 13, 14, 22, 23, 24, 25, 26):
        write(vtk.vtkXMLUnstructuredGridWriter(), f"type{cell_type}.vtu", 2, with_u(cells(cell_type)))
    for cell_type in range(68, 74):
        write(vtk.vtkXMLUnstructuredGridWriter(), f"type{cell_type}.vtu", 2, with_u(cells(cell_type, 3)))
    turned = box()
    turned.SetDirectionMatrix(0.6, -0.8, 0, 0.8, 0.6, 0, 0, 0, 1)
    turned.SetOrigin(1, 2, 3)
    write(vtk.vtkXMLImageDataWriter(), "turned.vti", 8, with_u(turned))
    write(vtk.vtkXMLStructuredGridWriter(), "box.vts", 8, filtered(vtk.vtkImageDataToPointSet(), with_u(box())))
    rectilinear = vtk.vtkRectilinearGrid()
    rectilinear.SetDimensions(3, 3, 3)
    for axis in "XYZ":
        ticks = vtk.vtkDoubleArray()
        for x in (0, 0.5, 2):
            ticks.InsertNextValue(x)
        getattr(rectilinear, f"Set{axis}Coordinates")(ticks)
    write(vtk.vtkXMLRectilinearGridWriter(), "box.vtr", 8, with_u(rectilinear))
    write(vtk.vtkXMLPolyDataWriter(), "skin.vtp", 28, filtered(vtk.vtkDataSetSurfaceFilter(), with_u(box())))


def pieces():
    def piped(*stages):
        source = vtk.vtkRTAnalyticSource()
        source.SetWholeExtent(0, 4, 0, 2, 0, 1)
        calculator = vtk.vtkArrayCalculator()
        for axis, name in enumerate("xyz"):
            calculator.AddCoordinateScalarVariable(name, axis)
        calculator.SetFunction("1+x+2*y+3*z")
        calculator.SetResultArrayName("u")
        for stage in (calculator, *stages):
            stage.SetInputConnection(source.GetOutputPort())
            source = stage
        return source

    parallel = {"NumberOfPieces": 3, "EndPiece": 2}
    for writer, name, stages, settings in [
        (vtk.vtkXMLPUnstructuredGridWriter(), "parts.pvtu", [vtk.vtkDataSetTriangleFilter()], parallel),
        (vtk.vtkXMLPUnstructuredGridWriter(), "ghosts.pvtu", [vtk.vtkAppendFilter()], {**parallel, "GhostLevel": 1}),
        (vtk.vtkXMLPImageDataWriter(), "images.pvti", [], parallel),
        (vtk.vtkXMLUnstructuredGridWriter(), "three.vtu", [vtk.vtkAppendFilter()], {"NumberOfPieces": 3}),
    ]:
        source = piped(*stages)
        writer.SetInputConnection(source.GetOutputPort())
        write(writer, name, 8, **settings)


{"encodings": encodings, "kinds": kinds, "pieces": pieces}[sys.argv[1]]()
print(json.dumps(MADE))
