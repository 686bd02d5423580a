"""Long series in Exodus and XDMF: `make` writes them, and the other words are what h5py and VTK do with them."""
import sys

N, STEPS, VARIABLES = 100, 62, ["T", "disp_x", "disp_y", "disp_z"]


def make():
    import h5py
    import netCDF4
    import numpy as np
    index = np.stack(np.meshgrid(*[np.arange(N + 1)] * 3, indexing="ij"), -1).reshape(-1, 3)
    points, i, j = index / N, (N + 1) ** 2, N + 1
    cells = np.flatnonzero((index < N).all(1))[:, None] + [0, i, i + j, j, 1, i + 1, i + j + 1, j + 1]
    values = lambda step, v: np.sin(points[:, 0] + step) * (v + 1) + points[:, 1]
    for name, form, steps in [("long.e", "NETCDF3_64BIT_OFFSET", STEPS), ("long-hdf5.e", "NETCDF4", STEPS), ("short.e", "NETCDF3_64BIT_OFFSET", 1)]:
        with netCDF4.Dataset(name, "w", format=form) as file:
            file.set_fill_off()
            file.setncatts(dict(api_version=np.float32(8), version=np.float32(8), floating_point_word_size=np.int32(8), file_size=np.int32(1), title=""))
            sizes = dict(len_name=33, len_string=33, time_step=None, num_dim=3, num_nodes=len(points), num_elem=len(cells), num_el_blk=1,
                         num_el_in_blk1=len(cells), num_nod_per_el1=8, num_nod_var=len(VARIABLES))
            for key, size in sizes.items():
                file.createDimension(key, size)
            fixed = {"eb_prop1": ("i4", ["num_el_blk"], [1]), "eb_status": ("i4", ["num_el_blk"], [1]),
                     "connect1": ("i4", ["num_el_in_blk1", "num_nod_per_el1"], cells + 1),
                     "name_nod_var": ("S1", ["num_nod_var", "len_name"], netCDF4.stringtochar(np.array(VARIABLES, "S33"))),
                     **{f"coord{axis}": ("f8", ["num_nodes"], points[:, c]) for c, axis in enumerate("xyz")}}
            for key, (kind, axes, _) in fixed.items():
                file.createVariable(key, kind, axes)
            file["connect1"].elem_type = "HEX8"
            file["eb_prop1"].setncattr("name", "ID")
            times = file.createVariable("time_whole", "f8", ["time_step"])
            tables = [file.createVariable(f"vals_nod_var{v + 1}", "f8", ["time_step", "num_nodes"]) for v in range(len(VARIABLES))]
            for key, (_, _, data) in fixed.items():
                file[key][:] = data
            for step in range(steps):
                times[step] = step
                for v, table in enumerate(tables):
                    table[step] = values(step, v)
    item = lambda path, shape: f'<DataItem Format="HDF" Dimensions="{shape}">long.h5:/{path}</DataItem>'
    mesh = f'<Topology TopologyType="Hexahedron">{item("cells", f"{len(cells)} 8")}</Topology><Geometry>{item("points", f"{len(points)} 3")}</Geometry>'
    grids = []
    with h5py.File("long.h5", "w") as file:
        file["points"], file["cells"] = points, cells.astype("i4")
        for step in range(STEPS):
            for v, name in enumerate(VARIABLES):
                file[f"{name}/{step}"] = values(step, v)
            arrays = "".join(f'<Attribute Name="{name}">{item(f"{name}/{step}", len(points))}</Attribute>' for name in VARIABLES)
            grids.append(f'<Grid><Time Value="{step}"/>{mesh}{arrays}</Grid>')
    for name, own in [("short.xdmf", grids[:1]), ("long.xdmf", grids)]:
        with open(name, "w") as file:
            file.write(f'<Xdmf><Domain><Grid GridType="Collection" CollectionType="Temporal">{"".join(own)}</Grid></Domain></Xdmf>\n')


def by_vtk(name):
    from vtkmodules.vtkIOExodus import vtkExodusIIReader
    reader = vtkExodusIIReader()
    reader.SetFileName(name)
    reader.UpdateInformation()
    reader.SetPointResultArrayStatus("T", 1)
    for step in range(reader.GetNumberOfTimeSteps()):
        reader.SetTimeStep(step)
        reader.Update()
        print(step, reader.GetOutput().GetBlock(0).GetBlock(0).GetPointData().GetArray("T").GetRange()[1])


def by_h5py(name):
    import h5py
    with h5py.File(name.replace("xdmf", "h5")) as file:
        for step in range(STEPS):
            print(step, (file["vals_nod_var1"][step] if name.endswith(".e") else file[f"T/{step}"][:]).max())


globals()[sys.argv[1]](*sys.argv[2:])
