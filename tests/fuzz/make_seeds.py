"""Writes starting inputs for each target of fuzz_readers.cpp, under the folder that is given."""
import collections
import io
import pickle
import sys
from pathlib import Path

import numpy as np
import scipy.sparse as sp

PATH = np.array([[0, 1, 0], [1, 0, 2], [0, 2, 0]], dtype="f4")
BANNER = "%%MatrixMarket matrix "


def case(flags, *files):
    return bytes([flags]) + b"\x1e\x1e".join(f.encode() if isinstance(f, str) else f for f in files)


def saved(save, *arguments, **named):
    buffer = io.BytesIO()
    save(buffer, *arguments, **named)
    return buffer.getvalue()


def npy(array):
    return saved(np.save, np.asanyarray(array))


def members(**arrays):
    return case(2, *(name.encode() + b"\n" + npy(array) for name, array in arrays.items()))


def planetoid(protocol):
    x, y = sp.csr_matrix(PATH[:2]), np.eye(2, dtype="i4")
    graph = collections.defaultdict(list, {0: [1, 2], 1: [np.int64(0)], 3: [2]})
    parts = (graph, x, y, x.tocsc(), y, y[:1])
    return case(0, *(pickle.dumps(part, protocol) for part in parts), "3\n2\n")


def seeds():
    csr = sp.csr_matrix(PATH)
    yield "edge_lists", [
        case(0, "# From\tTo\n0\t1\n1\t2\n2\t0\n"), case(0, "% bip positive\n1 1 2 1200000000\n"),
        case(0, 'sep=;\r\nTitle;;\r\n"";Source;Target;w\r\n1;"a ""x""";b;0,5\r\n2;b;c;1\r\n'),
        case(0, "source,target\n1.0,1e+05\n007,7\nNA,NA\n".encode("utf-16")),
        case(0, "a b {'weight': 2}\nb \xe9 {}\n".encode("cp1252")), case(0, "#a #b\n#b c\n"),
        case(0, '"x" "y"\n"1" "a\\"b" "c"\n"2" "c" "d"\n'),
        case(0, "source,target,relation,weight\n1,2,a,-1\n2,1,b,2\n3,1,a,1\n"),
        case(0, "1::1::5::978300760\n1::2::3::978302109\n"), case(0, "1 a\n2 b\n#\n1 2\n"),
        case(0, ":START_ID(A),weight:int,:END_ID(B),:TYPE\n1,2,1,X\n2,1,1,Y\n"),
        case(0, 'x_id,x_type,y_id,y_type\n1,a,1,b\n-,a,"p \\"q\\", r",b\n\\N,a,2,b\n'),
        case(0, "a b {'weight': np.float64(2)}\nb c {}\n"),
        case(0, "tx_id,user_id,item_id,date\n1,1,1,2024-01-05\n2,1,2,5 Jan 2024\n",
             "user_id,label\n1,a\n2,unknown\n"),
        case(0, "".join(f"{70 + n} n{n % 9} knows n{n * 4 % 9} 0.5\n" for n in range(12))),
        case(0, "".join(f"{n % 9} {n % 2} {n * 4 % 9} {n}\n" for n in range(12)))]
    yield "adjacency_lists", [
        case(0, "# c\n0 1 2 3\n1 2 3\n2 3\n3\n"), case(2, "a: b c\nb -> c # d\n"),
        case(10, "node,friends\n0,\"[1, 'b']\"\n1,2;3\n2,[]\n")]
    yield "graphml", [case(
        4, '<?xml version="1.0"?><!DOCTYPE graphml><graphml>'
        '<key id="c" for="node" attr.name="club">'
        '<default>x</default></key><key id="y" yfiles.type="g"/><graph><node id="a"><data key="c">y'
        '</data><data key="age">5%</data><graph><node id="b"/></graph></node>'
        '<edge source="a" target="c"><data key="weight">2</data></edge></graph></graphml>')]
    yield "gexf", [case(
        flags, '<gexf><graph defaultedgetype="directed"><attributes class="node"><attribute id="0" '
        'title="club" type="liststring"><default>x|y</default></attribute></attributes><nodes>'
        '<node id="a"><attvalues><attvalue for="0" value="[p]"/></attvalues><nodes><node id="b"/>'
        '</nodes></node></nodes><edges><edge source="a" target="b" weight="0x1p+1" kind="k" '
        'type="mutual"/><edge source="b" target="c"/></edges></graph></gexf>') for flags in (2, 36)]
    yield "neo4j", [case(2, '_id,_labels,age,_start,_end,_type,weight\n0,:A,3,,,,\n1,:B,,,,,\n'
                         ',,,0,1,KNOWS,2\n')]
    yield "ntriples", [case(2, '# c\n<a\\u00e9> <p> _:b.\n_:b\t<q>\t"x \\" y"@en <g> . # d\n'
                            '<a> <p> "1"^^<int> .\n')]
    yield "sif", [case(flags, "a pp b c\nb pp c\nc pd a b d\nd\n") for flags in (0, 2)]
    yield "triples", [case(flags, "3\n0 1 0\n1 2 1\n2 0 0\n") for flags in (0, 2)]
    yield "matrix", [
        case(2, ",a,b,c\na,0,1,0\nb,1,0,2.5\nc,0,2.5,0\n"), case(2, "0 1 1\n1 0 0\n1 0 0\n"),
        case(0, '"x" "y" "z"\n"p" 1 0 TRUE\n"q" NA 1 0\n'),
        case(2, ";1;2;3\n1;;1;\n2;1;;1\n3;;1;\n")]
    yield "gml", [case(
        4, 'Creator "x"\n# c\ngraph [ node [ id 0 label "&#233;&amp;" club "a" age 1 age 2 ]\n'
        'node [ id 1 label "b" graphics [ x 1 ] ] edge [ source 0 target 1 value 2.5 ] ]')]
    yield "node_link", [
        case(4, '{"nodes": [{"id": [0, 1], "club": "a", "v": [1, NaN]}, {"id": "b", "age": {"x": '
             'true}}], "links": [{"source": [0, 1], "target": "b", "weight": 2.5}]}'),
        case(0, '{"graph": {"nodes": [{"name": "a"}, {}], "edges": [{"source": 0, "target": 1}]}}')]
    yield "pajek", [
        case(4, '*Network n\n*Vertices 3\n1 "a b" 0.1 0.2 ellipse club x ic Red\n2 c\n'
             '*Arcs\n1 2 3\n*Edgeslist\n1 2 3\n*Partition age\n*Vertices 3\n1\n2\n1\n'),
        case(0, "% c\n*Vertices 3 1\n*Matrix\n1 0.5\n")]
    yield "data_sets", [
        case(0, "3\n", "0,1\n1,2\n", "1,0.5\n0,0\n2,1\n", "1\nnan\n0.0\n"),
        case(0, "2\n", "0,1\n", "1\n2\n", "0,1\n1,1\n"),
        case(2, '{"0": 1, "1": "a", "2": null}', '{"tr": [0], "va": ["1"], "te": [2]}'),
        case(2, '{"0": [0, 1], "1": [1, 1]}')]
    yield "metis_and_matrix_market", [
        case(2, "% c\n4 2\n2\n1 3\n2\n\n"), case(2, "2 1 111 2\n1 1 1 2 5\n1 1 1 1 5\n"),
        case(0, BANNER + "coordinate real symmetric\n3 3 2\n2 1 0.5\n3 2 1\n",
             BANNER + "array integer general\n3 1\n1\n2\n3\n"),
        case(5, BANNER + "array real skew-symmetric\n2 2\n1\n",
             BANNER + "coordinate pattern general\n2 2 2\n1 1\n1 2\n")]
    yield "node_tables", [
        case(0, "id,f,g\n0,1,0.5\n1,True,2\n", "node label\n0 a\n1 b\n", "0,train\n1,Test\n"),
        case(128, "a\t1,0,1\tx\nb\t0,0,2\ty\n"), case(2, "", "0 1 2\n1 2\n"),
        case(130, ",0,1\na,1,2\n", "id;p;q\na;1;0\nb;1;1\n", "a train val\n"),
        case(0, "node_id\tfeature(feature_amount:9)\tlabel\n0\t1,5\t2\n"),
        case(18, "", "id,y,z\n0,\"['p', 'q']\",1\n"), case(12, "1,2\n3,4\n5,6\n", "x\ny\nx\n"),
        case(0, "id,y,train_mask,f\n0,1,1,2\n1,0,0,3\n", "id,y\n0,1\n1,0\n",
             "id,train_mask_0,test_mask_0,train_mask_1\n0,1,0,0\n1,0,1,1\n"),
        case(0, 'id,age,pay,share,land,day,v,label\n0,,"$1,200.50",5%,FR,2024-01-05,"[1, 2]",a\n'
             '1,?,(30),"7,5 %",,3/1/24,"[3, 4]",?\n2,31,1 000,0,FR,10:30,,b\n'),
        case(0, "node,feature,value\n0,a,1\n0,b,2\n1,a,\n"),
        case(0, "id,a,b\n0,,x\n1,2,z\n", "", "",
             '{"version":1,"columns":[{"name":"a","fill":1,"marks_missing":true},'
             '{"name":"b","values":["x"],"pools_rest":true}],"vocabulary":["a"]}')]
    yield "json_and_svmlight", [
        case(0, '{"0": [1, 5, 5], "1": [], "7": [2.0, "3"], "2": null}'),
        case(0, "1 qid:3 1:0.5 4:2 # c\n-1 2:1\n1,2 3:1e-3\n"), case(128, "a 0:1\nb 2:2\n")]
    yield "numpy", [
        case(0, npy(PATH.astype(">f8")), npy(np.asfortranarray(PATH[:, :2], "f2")),
             npy(["a", "\xe9", "a"])),
        case(0, saved(sp.save_npz, csr.tocoo())),
        members(adj_data=csr.data, adj_indices=csr.indices, adj_indptr=csr.indptr, adj_shape=[3, 3],
                labels=[0, 1, -1], class_names=["p", "q"], node_names=list("xyz"),
                idx_train=[0], idx_test=[1]),
        members(edge_index=[[0, 1, 0], [1, 2, 2]], edge_weight=[1., 2, 3], x=PATH, y=PATH > 0,
                train_masks=np.eye(3, dtype=bool)[:2], val_mask=[False, False, True]),
        members(edge_index=[[0, 1, 0], [1, 2, 2]], edge_type=[0, 1, 1], node_type=[0, 0, 1]),
        members(src=[0, 1], dst=[1, 2], feat=PATH),
        members(format=b"coo", shape=[2, 2], row=[0], col=[1], data=[1])]
    yield "schema_files", [case(
        0, '{"nodes": [{"kind": "a", "file": "a.csv", "id": 1, "target": "y", "ignore": ["z"]}], '
        '"edges": [{"file": "e.csv", "weight": false, "source": "from", "target": {"column": 2, '
        '"kind_column": "k"}, "delimiter": "tab"}], "direction": "keep", "version": 1}')]
    yield "planetoid", [planetoid(protocol) for protocol in (2, 4, 5)]
    yield "parallel_edges", [
        case(0, "# From To", "5 6\n# c\n\n7 8", "9 9\n"), case(4, "", "1 2 3e-1\r", "4 5 0"),
        case(2, "\ufeffsource,target", 'source,target\n"3",4', "-1,2"),
        case(14, "from,to,weight", "#5,6,1\n1,2,3", "")]
    yield "vectors_and_partitions", [
        case(0, 'id,v0,v1\n#a,1,2\n"b ""c""",0.5,-1e-3\n# c\n'), case(2, "0\r\n1\n\n 0 \n"),
        case(0, "id,v0\r\n\xe9,1\r\n".encode("utf-16")), case(4, "2 2\na 1 2\n#b 3 4\n\n")]


for target, cases in seeds():
    folder = Path(sys.argv[1]) / target
    folder.mkdir(parents=True, exist_ok=True)
    for number, content in enumerate(cases):
        (folder / f"seed{number}").write_bytes(content)
