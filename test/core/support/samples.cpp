#include "support/samples.hpp"

#define ZLIB_CONST
#include <zlib.h>

namespace gm::test {
namespace {

// No namespace, a key that is declared twice and after its use, a default, and a nested graph.
constexpr std::string_view kGraphml = R"(<?xml version="1.0"?>
<!DOCTYPE graphml SYSTEM "graphml.dtd">
<graphml>
  <key id="k" for="node" attr.name="label"><default>plain</default></key>
  <graph id="net" edgedefault="directed">
    <edge source="a" target="b"><data key="e">binds</data></edge>
    <node id="a"><data key="k">&lt;b&gt;<![CDATA[&]]>é</data></node>
    <node id="b"><graph><node id="c"/><edge source="c" target="b" directed="false"/></graph></node>
  </graph>
  <key id="k" for="node" attr.name="label"/>
  <key id="e" for="node" attr.name="interaction"/>
</graphml>
)";

constexpr std::string_view kYed = R"(<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="y">
<key id="d0" for="node" yfiles.type="nodegraphics"/><key id="d1" for="edge" yfiles.type="edgegraphics"/>
<graph id="G" edgedefault="undirected">
<node id="n0"><data key="d0"><y:ShapeNode><y:NodeLabel/><y:NodeLabel>Ras<y:LabelModel/></y:NodeLabel>
</y:ShapeNode></data></node>
<node id="n1"><data key="d0"><y:ShapeNode><y:NodeLabel> Raf </y:NodeLabel></y:ShapeNode></data></node>
<edge source="n0" target="n1"><data key="d1"><y:Line><y:EdgeLabel>+p</y:EdgeLabel></y:Line></data></edge>
</graph></graphml>
)";

constexpr std::string_view kKgml = R"(<?xml version="1.0"?>
<pathway name="path:xyz00001">
  <entry id="1" name="xyz:10 xyz:11" type="gene"/>
  <entry id="2" name="xyz:20" type="gene" reaction="rn:R1"/>
  <entry id="3" name="cpd:C1" type="compound"/>
  <entry id="4" name="cpd:C2" type="compound"/>
  <entry id="5" name="path:xyz00002" type="map"/>
  <entry id="6" name="undefined" type="group"><component id="1"/></entry>
  <relation entry1="1" entry2="2" type="PPrel"><subtype name="phosphorylation"/><subtype name="activation"/></relation>
  <relation entry1="2" entry2="5" type="maplink"/>
  <reaction id="2" name="rn:R1" type="irreversible"><substrate id="3" name="cpd:C1"/><product name="cpd:C2"/></reaction>
</pathway>
)";

constexpr std::string_view kGml = R"(Creator "graph [ drawer"
# a comment
graph [
  directed 1 name "net"
  node [ id 1 label "Caf&eacute; &#38; &quot;x&quot;" graphics [ x -1.5 ] ]
  node [ id 2 label "[B]" ]
  edge [ source 1 target 2 label "" ]
  edge [ source 1 target 2 ]
  edge [ source 2 target 1 LabelGraphics [ text "back" ] ]
]
)";

constexpr std::string_view kNodeLink = R"({"directed": true, "graph": {"name": "net"},
 "nodes": [{"id": "a", "label": "\u00e9\ud83d\ude00\"", "x": NaN}, {"id": 2, "label": null}],
 "edges": [{"source": "a", "target": 2.0, "label": "x", "more": [{}, []]}]}
)";

constexpr std::string_view kOldNodeLink = R"({"graph": [["name", "old"]],
 "nodes": [{"id": 2}, {"id": 0}, {"id": 1}],
 "links": [{"source": 0, "target": 1}]}
)";

constexpr std::string_view kCytoscape = R"json({"data": {"name": "net"}, "elements": {
 "edges": [{"data": {"source": "1", "target": "2", "name": "A (pp) B", "interaction": "pp"}}],
 "nodes": [{"data": {"id": "1", "name": "A"}}, {"data": {"id": "2", "name": "B"}}]}}
)json";

constexpr std::string_view kSdf = R"(methoxide
  a program

  3  2  0  0  0  0  0  0  0  0999 V2000
    0.0000    0.0000    0.0000 C   0  0  0  0  0  0
    1.0000    0.0000    0.0000 O   0  0  0  0  0  0
   -1.0000    0.0000    0.0000 D   0  0  0  0  0  0
  1  2  1  0
  1  3  1  0
M  CHG  1   2  -1
M  END
> <Code> (1)
M-1

$$$$

  a program

  2  1  0  0  0  0  0  0  0  0999 V2000
    0.0000    0.0000    0.0000 N   0  3
    1.0000    0.0000    0.0000 C   0  0
  1  2  2  0
M  END
$$$$
)";

// An alternate location, an insertion code, a calcium ion, a second chain and a second model.
constexpr std::string_view kPdb = R"(HEADER    TEST                                    01-JAN-00   9XYZ
MODEL        1
ATOM      1  N   GLY A   1       0.000   1.000   0.000  1.00  0.00           N
ATOM      2  CA AGLY A   1       0.000   0.000   0.000  0.50  0.00           C
ATOM      3  CA BGLY A   1       5.000   0.000   0.000  0.50  0.00           C
HETATM    4  CA  MSE A   2       7.000   0.000   0.000  1.00  0.00           C
ATOM      5  CA  UNK A   2A     14.001   0.000   0.000  1.00  0.00           C
HETATM    6 CA    CA A 100       1.000   0.000   0.000  1.00  0.00          CA
TER
ATOM      7  CA  TRP B   1       1.000   0.000   0.000  1.00  0.00           C
ENDMDL
MODEL        2
ATOM      1  CA  ALA A   9       0.000   0.000   0.000  1.00  0.00           C
ENDMDL
END
)";

constexpr std::string_view kBioGrid =
    "#BioGRID Interaction ID\tBioGRID ID Interactor A\tBioGRID ID Interactor B\t"
    "Official Symbol Interactor A\tOfficial Symbol Interactor B\tScore\n"
    "1\t10\t20\tAbc\tDef\t-\n2\t20\t10\tDef\tAbc\t-\n3\t20\t30\tDef\t-\t0.5\n";

constexpr std::string_view kMitab =
    "db:P1|other:1\tdb:P2\t-\t-\t-\t-\tpsi-mi:\"MI:0018\"(two hybrid)\tA, B (2000)\t-\t-\t-\t-\t-\t-\t-\n"
    "db:P3\t-\t-\t-\t-\t-\t-\t-\t-\t-\t-\t-\t-\t-\t-\n";

}  // namespace

const std::vector<Sample>& samples() {
    static const std::vector<Sample> all = {
        {"graphml", kGraphml, "net", "(a:`<b>&é`)-[:binds]->(b:plain)--(c:plain)"},
        {"graphml", kYed, "1", "(n0:Ras)-[:`+p`]-(n1:Raf)"},
        {"kgml", kKgml, "xyz00001",
         "(6:undefined)--(1:`xyz:10 xyz:11`)-->(2:`xyz:20`)-->(4:`cpd:C2`), (3:`cpd:C1`)-->(2)"},
        {"gml", kGml, "net", "(1:`Café & \"x\"`)-->(2:`[B]`)-[:back]->(1)"},
        {"json", kNodeLink, "net", "(a:`é😀\"`)-[:x]->(2)"},
        {"nodelink", kOldNodeLink, "old", "(2:2)--(0:0), (1:1)"},
        {"cyjs", kCytoscape, "net", "(1:A)-[:pp]->(2:B)"},
        {"sdf", kSdf, "methoxide", "(3:H)--(1:C)--(2:O)"},
        {"pdb", kPdb, "9XYZ_A", "(1:G)--(2:M), (2A:X)"},
        {"leda", "# made up\nLEDA.GRAPH\nstring\nint\n-1\n2\n|{a b}|\n|{é}|\n1\n2 1 0 |{7}|\n", "1",
         "(2:`é`)-[:7]->(1:`a b`)"},
        {"gfu", "#one\n3\nC\nO\nC\n3\n0 1\n1 0\n1 2\n#two\n0\n0\n", "one", "(0:C)--(1:O)--(2:C)"},
        {"geu", "#one\n2\nC\nO\n1\n0 1 double\n", "one", "(0:C)-[:double]-(1:O)"},
        {"gspan", "t # 7\nv 0 C\nv 1 O\ne 0 1 2\nt # -1\n", "7", "(0:C)-[:2]-(1:O)"},
        {"gspan", "t 2 1\nv 0 5 1\nv 1 6 1\ne 0 1\n", "1", "(0:5)--(1:6)"},
        {"smiles", "C1C[C@@H]1[O-].[Na+] a salt, dry\nO water\n", "a salt, dry",
         "(1:C)--(2:C)--(3:C)--(1), (3)--(4:O), (5:Na)"},
        {"smiles", "Name,SMILES,mass\n\"1,2-x\",Cl/C=C\\Br,1.5\nb,c1ccccc1,2\n", "1,2-x",
         "(1:Cl)--(2:C)--(3:C)--(4:Br)"},
        {"sif", "lone\nA pp B C\nB pd A\n", "1", "(lone:lone), (C:C)<-[:pp]-(A:A)-[:pp]->(B:B)-[:pd]->(A)"},
        {"sif", "a b\tbinds\tc d\te\n", "1", "(e:e)<-[:binds]-(`a b`:`a b`)-[:binds]->(`c d`:`c d`)"},
        {"csv", "weight,Target,Source,label\n1,b,\"a, \"\"é\"\"\",x\n2,,c,\n", "1",
         "(`a, \"é\"`:`a, \"é\"`)-[:x]-(b:b), (c:c)"},
        {"edgelist", "# made up\n1 2 0.5\n2  3 1e3\n", "1", "(1:1)--(2:2)--(3:3)"},
        {"string", "#node1\tnode2\tcombined_score\nAB\tCD\t0.9\nCD\tEF\t0.4\n", "1",
         "(AB:AB)--(CD:CD)--(EF:EF)"},
        {"biogrid", kBioGrid, "1", "(10:Abc)--(20:Def)--(30:30)"},
        {"mitab", kMitab, "1", "(`db:P1`:`db:P1`)--(`db:P2`:`db:P2`), (`db:P3`:`db:P3`)"},
    };
    return all;
}

std::string gzipped(std::string_view bytes) {
    constexpr int kWriteGzipHeader = 16;
    z_stream stream{};
    deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, MAX_WBITS + kWriteGzipHeader, 8,
                 Z_DEFAULT_STRATEGY);
    std::string out(deflateBound(&stream, bytes.size()), '\0');
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = bytes.size();
    stream.next_out = reinterpret_cast<Bytef*>(out.data());
    stream.avail_out = out.size();
    deflate(&stream, Z_FINISH);
    out.resize(stream.total_out);
    deflateEnd(&stream);
    return out;
}

}  // namespace gm::test
