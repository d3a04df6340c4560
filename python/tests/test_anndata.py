import gzip
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse

import damn_matrix
from helpers import REPOSITORY, assemble, general_header, with_attachments

anndata = pytest.importorskip("anndata")
pandas = pytest.importorskip("pandas")

COUNTS = np.array([[4, 1], [0, 300], [7, 0]])
CORPUS = os.environ.get("DAMN_CORPUS")


def problem(counts, tables, **keys):
    rows, columns = counts.nonzero()
    arrays = {"rows": rows.astype("<u4"), "offsets": (columns - rows).astype("i1"), "values": counts[rows, columns]}
    part = {"layout": "da-coo", "count": len(rows), "indexWidth": 8} | {name: name for name in arrays}
    width = int(abs(columns - rows).max())
    totals = {"entries": len(rows), "bandwidth": width, "originalBandwidth": width}
    header = general_header(counts.shape, scalarType="int64", parts=[part], **totals)
    data = assemble(header, {name: array.tobytes() for name, array in arrays.items()})
    contents = {
        name: (gzip.compress if name.endswith(".gz") else bytes)(text.encode()) for name, text in tables.items()
    }
    return with_attachments(data, contents, **keys)


def summary(data):
    return list(data.obs_names), list(data.var_names), data.X.toarray().tolist()


def test_a_10x_folder_that_the_first_release_packed():
    data = damn_matrix.to_anndata(REPOSITORY / "fixtures/release/archive/cells.damn")
    assert summary(data) == (["AAAC-1", "AAAG-1"], ["Alpha", "Beta", "Gamma"], COUNTS.T.tolist())
    assert (data.X.dtype, data.var.to_dict("list")) == (np.float32, {"gene_ids": ["G1", "G2", "G3"]})


def test_the_options_of_scanpy():
    features = "G1\tNA\tGene Expression\nG2\tCD3\tAntibody Capture\nG3\tNA\tGene Expression\n"
    file = problem(COUNTS, {"features.tsv.gz": features, "barcodes.tsv.gz": "a\nb\n"})
    assert summary(damn_matrix.to_anndata(file)) == (["a", "b"], ["NA", "NA-1"], [[4, 7], [1, 0]])
    data = damn_matrix.to_anndata(file, var_names="gene_ids", gex_only=False)
    assert (list(data.var_names), list(data.var)) == (["G1", "G2", "G3"], ["gene_symbols", "feature_types"])


@pytest.mark.parametrize(
    ("counts", "tables"),
    [
        (
            COUNTS.T,
            {"all_genes.csv": "gene_id,name\nx,X\ny,Y\nz,Z\n", "cell_metadata.csv": "well,sample\n007,s\nb,s\n"},
        ),
        (COUNTS, {"E.mtx_rows": "x\tx\ny\ty\nz\tz\n", "E.mtx_cols": "007\nb"}),
        (COUNTS.T, {"quants_mat_cols.txt": "x\ny\nz\n", "quants_mat_rows.txt": "007\r\nb\r\n"}),
        (COUNTS.T, {"var_names.txt": "x\ny\nz\n", "obs_names.txt": "007\nb\n"}),
        (COUNTS, {"my_genes.txt": "1\tx\tchr1\n2\ty\tchr1\n3\tz\tchr2\n", "my_cells.tsv": "type\n007\tT\nb\tB\n"}),
        (COUNTS, {"S1_barcodes.tsv": "p\nq\n", "S2_barcodes.tsv": "007\nb\n", "all_features.tsv": "x\ny\nz\n"}),
    ],
    ids=["Parse", "EBI", "alevin", "h5ad", "R", "two samples"],
)
def test_the_tables_of_other_tools(counts, tables):
    data = damn_matrix.to_anndata(problem(counts, tables, fileName="S2_matrix.mtx"))
    assert summary(data) == (["007", "b"], ["x", "y", "z"], COUNTS.T.tolist())


def test_names_are_text_and_a_square_matrix_follows_its_tool():
    square = COUNTS[:2]
    data = damn_matrix.to_anndata(problem(square, {"var_names.txt": '"x\n\n', "obs_names.txt": "01\n02\n"}))
    assert summary(data) == (["01", "02"], ['"x', ""], square.tolist())
    data = damn_matrix.to_anndata(problem(square, {"genes.tsv": "x\ny\n", "barcodes.tsv": "a\nb\n"}))
    assert data.X.toarray().tolist() == square.T.tolist()


def test_counts_that_float32_would_round_keep_their_type():
    counts = COUNTS * (2**24 + 1)
    data = damn_matrix.to_anndata(problem(counts, {"one": "x\ny\nz\n", "two": "a\nb\n"}), genes="one", cells="two")
    assert data.X.toarray().tolist() == counts.T.tolist()


def test_tables_that_are_missing_or_do_not_fit():
    with pytest.raises(ValueError, match="found no tables"):
        damn_matrix.to_anndata(problem(COUNTS, {"notes": ""}))
    with pytest.raises(ValueError, match="do not fit a matrix of 3 x 2"):
        damn_matrix.to_anndata(problem(COUNTS, {"genes.tsv": "x\n", "barcodes.tsv": "a\nb\n"}))


def test_a_converted_h5ad_file_equals_the_reading_of_anndata(tmp_path, command):
    source = tmp_path / "a.h5ad"
    source.write_bytes(gzip.decompress((REPOSITORY / "fixtures/formats/gzip.h5ad.gz").read_bytes()))
    subprocess.run([*command, "convert", source, tmp_path / "a.damn"], check=True, timeout=60)
    assert summary(damn_matrix.to_anndata(tmp_path / "a.damn")) == summary(anndata.read_h5ad(source))


@pytest.mark.skipif(not CORPUS, reason="needs DAMN_CORPUS")
@pytest.mark.parametrize(
    "folder",
    ["scanpy/1.2.0/filtered_gene_bc_matrices/hg19_chr21", "scanpy/3.0.0/filtered_feature_bc_matrix", "seurat/cr3.0"],
)
def test_a_real_folder_equals_the_reading_of_scanpy(tmp_path, command, folder):
    scanpy = pytest.importorskip("scanpy")
    source = Path(CORPUS, "10x", folder)
    subprocess.run([*command, "convert", source, tmp_path / "a.damn"], check=True, timeout=60)
    for options in [{}, {"var_names": "gene_ids", "gex_only": False}]:
        ours, theirs = damn_matrix.to_anndata(tmp_path / "a.damn", **options), scanpy.read_10x_mtx(source, **options)
        pandas.testing.assert_frame_equal(ours.var, theirs.var)
        pandas.testing.assert_frame_equal(ours.obs, theirs.obs)
        assert scipy.sparse.issparse(ours.X)
        assert (ours.X.dtype, ours.shape, (ours.X != theirs.X).nnz) == (theirs.X.dtype, theirs.shape, 0)


def test_a_sample_of_a_series_comes_with_its_own_cells():
    file = problem(COUNTS, {}, fileName="GSM1_matrix.mtx")
    contents = {
        "GSM2_matrix.mtx": problem(2 * COUNTS[:, :1], {}),
        "features.tsv": b"G1\tA\nG2\tB\nG3\tC\n",
        "GSM1_barcodes.tsv": b"a\nb\n",
        "GSM2_barcodes.tsv": b"c\n",
    }
    series = with_attachments(file, contents)
    with pytest.warns(UserWarning, match="also holds.*GSM2_matrix.mtx"):
        assert summary(damn_matrix.to_anndata(series))[0] == ["a", "b"]
    assert summary(damn_matrix.to_anndata(series, select="GSM2_matrix.mtx")) == (["c"], ["A", "B", "C"], [[8, 0, 14]])
    with pytest.raises(ValueError, match="has no matrix"):
        damn_matrix.to_anndata(series, select="GSM3")
