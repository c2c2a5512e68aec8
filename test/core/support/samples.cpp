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

// A branch and a catalyst at an anchor, a state, a group, and an arrow that is drawn backwards.
constexpr std::string_view kGpml = R"(<?xml version="1.0"?>
<Pathway xmlns="http://pathvisio.org/GPML/2013a" Name="Made up" Version="WP0_r1">
  <DataNode GraphId="a" TextLabel="é&#xA;one" Type="Metabolite"><Xref Database="ChEBI" ID="1"/></DataNode>
  <DataNode GraphId="b" TextLabel="B"/><DataNode GraphId="c" TextLabel="C"/><DataNode TextLabel="E" GroupRef="g"/>
  <State GraphId="s" GraphRef="c" TextLabel="P"/>
  <Interaction><Graphics><Point GraphRef="a"/><Point/><Point GraphRef="b" ArrowHead="Arrow"/><Anchor GraphId="x"/>
  </Graphics></Interaction>
  <Interaction><Graphics><Point GraphRef="s" ArrowHead="Arrow"/><Point GraphRef="x"/></Graphics></Interaction>
  <Interaction><Graphics><Point GraphRef="h"/><Point GraphRef="x" ArrowHead="mim-catalysis"/></Graphics></Interaction>
  <Group GroupId="g" GraphId="h" Style="Complex"/>
</Pathway>
)";

constexpr std::string_view kGpml2021 = R"(<Pathway xmlns="http://pathvisio.org/GPML/2021" title="Made up">
  <DataNodes>
    <DataNode elementId="a" textLabel="A" groupRef="g"><States><State elementId="s" textLabel="P"/></States></DataNode>
    <DataNode elementId="b" textLabel="b" groupRef="h"/><DataNode elementId="c" textLabel="both" aliasRef="h"/>
  </DataNodes>
  <Interactions>
    <Interaction elementId="i"><Waypoints><Point elementRef="s" arrowHead="Undirected"/>
      <Point elementRef="t" arrowHead="Inhibition"/><Anchor elementId="x"/></Waypoints></Interaction>
    <Interaction elementId="j"><Waypoints><Point elementRef="x"/><Point elementRef="c"/></Waypoints></Interaction>
  </Interactions>
  <Labels><Label elementId="t" textLabel="Growth"/><Label elementId="u" textLabel="A caption"/></Labels>
  <Groups><Group elementId="g" type="Complex" groupRef="h"/><Group elementId="h" type="Paralog"/></Groups>
</Pathway>
)";

constexpr std::string_view kSbml = R"(<?xml version="1.0"?>
<sbml level="2" version="4"><model id="net">
  <listOfSpecies><notes/><species id="a" name="é" compartment="c"/><species id="b"/><species id="e"/></listOfSpecies>
  <listOfReactions><reaction id="r" name="R">
    <listOfReactants><speciesReference species="a"/><speciesReference species="a" stoichiometry="2"/></listOfReactants>
    <listOfProducts><speciesReference species="b"/></listOfProducts>
    <listOfModifiers><modifierSpeciesReference species="e"/></listOfModifiers>
  </reaction></listOfReactions>
</model></sbml>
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

// Aspects out of order and in pieces, and an attribute with two owners.
constexpr std::string_view kCx = R"([{"numberVerification": [{"longNumber": 281474976710655}]},
 {"edges": [{"@id": 0, "s": 1, "t": 2, "i": "binds"}, {"@id": 1, "s": 2, "t": 3}]},
 {"nodes": [{"@id": 1, "n": "A"}, {"@id": 2, "n": "é"}]}, {"nodes": [{"@id": 3, "n": "C", "r": "db:3"}]},
 {"nodeAttributes": [{"po": [1, 2], "n": "x", "v": "1.5", "d": "double"}, {"po": 3, "n": "alias", "v": ["c"]}]},
 {"edgeAttributes": [{"po": 0, "n": "directed", "v": "false", "d": "boolean"}]},
 {"networkAttributes": [{"n": "name", "v": "net"}]}, {"status": [{"success": true}]}]
)";

constexpr std::string_view kCx2 = R"([{"CXVersion": "2.0", "hasFragments": false},
 {"attributeDeclarations": [{"nodes": {"name": {"a": "n"}}, "edges": {"interaction": {"a": "i", "v": "pp"}}}]},
 {"networkAttributes": [{"name": "net"}]},
 {"nodes": [{"id": 0, "x": 1.5, "v": {"n": "A"}}, {"id": 1, "v": {"n": "B", "x": 2}}]},
 {"edges": [{"id": 0, "s": 1, "t": 0}, {"id": 1, "s": 0, "t": 1, "v": {"i": "pd"}}]}]
)";

constexpr std::string_view kGexf = R"(<?xml version="1.0"?>
<gexf xmlns="http://gexf.net/1.3"><meta><creator>us</creator></meta>
<graph defaultedgetype="directed">
  <attributes class="node"><attribute id="0" title="x" type="float"><default>1</default></attribute></attributes>
  <nodes>
    <node id="a" label="é"><attvalues><attvalue for="0" value="2.5"/></attvalues></node>
    <node id="b" label="B"/><node id="c"/>
  </nodes>
  <edges><edge source="a" target="b" label="x" weight="2"/><edge source="b" target="c" type="mutual"/></edges>
</graph></gexf>
)";

constexpr std::string_view kXgmml = R"xml(<?xml version="1.0"?>
<graph label="net" directed="1" xmlns="http://www.cs.rpi.edu/XGMML">
  <att name="source" value="us" type="string"/>
  <node id="1" label="A"><att name="x" value="3" type="integer"/><att name="alias" type="list"><att value="a"/></att></node>
  <node id="2" label="é"><graphics x="1"/></node>
  <edge source="1" target="2" label="A (pp) é"><att name="interaction" value="pp"/></edge>
  <edge source="2" target="1" cy:directed="0"/>
</graph>
)xml";

constexpr std::string_view kPajek = R"(% made up
*Network net
*Vertices 3
1 "a \"b\"" 0.1 0.2 box ic Red
2 "&#233;"
*Arcs :1 "likes"
1 2 0.5 c Blue
*Edgeslist
2 3
*Matrix
0 0 0
0 0 0
2 0 0
)";

// The chain A of kPdb, and a free amino acid.
constexpr std::string_view kMmcif = R"(data_9XYZ
# a comment
_entry.id 9XYZ
_struct.title
;A 'made up' é
;
loop_
_atom_site.group_PDB _atom_site.label_atom_id _atom_site.label_alt_id _atom_site.label_comp_id
_atom_site.label_seq_id _atom_site.pdbx_PDB_ins_code _atom_site.Cartn_x _atom_site.Cartn_y _atom_site.Cartn_z
_atom_site.auth_seq_id _atom_site.auth_asym_id _atom_site.pdbx_PDB_model_num
ATOM "C5'" . GLY 1 ? 0 1 0 1 A 1
ATOM CA A GLY 1 ? 0 0 0 1 A 1
ATOM CA B GLY 1 ? 5 0 0 1 A 1
HETATM CA . MSE 2 ? 7 0 0 2 A 1
ATOM CA . UNK 3 A 14.001 0 0 2 A 1
HETATM CA . CA . ? 1 0 0 100 A 1
HETATM CA . TRP . ? 1 5 1 101 A 1
#
)";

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

// An alternate location, an insertion code, a calcium ion and a second chain.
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
         "(6:`complex:xyz:10 complex:xyz:11`)--(1:`xyz:10 xyz:11`)-->(2:`xyz:20`)-->(4:`cpd:C2`), "
         "(3:`cpd:C1`)-->(2)"},
        {"gpml", kGpml, "WP0", "(b:B)<--(a:`é one`)-->(c:C)<--(g:`group:E`)-->(b), (g)--(_1:E)"},
        {"gpml", kGpml2021, "1", "(a:A)-->(t:Growth)<--(h:`group:A/b`)--(g:`group:A`)--(a), (h)--(b:b)"},
        {"sbml", kSbml, "net", "(a:`é`)--(r:R)--(b:b), (e:e)-->(r)"},
        {"gml", kGml, "net", "(1:`Café & \"x\"`)-->(2:`[B]`)-[:back]->(1)"},
        {"json", kNodeLink, "net", "(a:`é😀\"`)-[:x]->(2)"},
        {"nodelink", kOldNodeLink, "old", "(2:2)--(0:0), (1:1)",
         "the nodes have no labels, so each is labelled by its id"},
        {"cyjs", kCytoscape, "net", "(1:A)-[:pp]->(2:B)"},
        {"cx", kCx, "net", "(1:A)-[:binds]-(2:`é`)-->(3:C)"},
        {"cx2", kCx2, "net", "(0:A)-[:pd]->(1:B)-[:pp]->(0)"},
        {"gexf", kGexf, "1", "(a:`é`)-[:x]->(b:B)--(c)"},
        {"xgmml", kXgmml, "net", "(1:A)-[:pp]->(2:`é`)--(1)"},
        {"pajek", kPajek, "net", "(1:`a \"b\"`)-[:likes]->(2:`é`)--(3)-->(1)"},
        {"mmcif", kMmcif, "9XYZ_A", "(1:G)--(2:M), (2A:X)"},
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
        {"csv", "\"from\" \"to\"\n\"1\" \"A\" \"B\"\n\"2\" \"C\" NA\n", "1", "(A:A)--(B:B), (C:C)"},
        {"matrix", ",A,B,é\nA,0,1,1\nB,1,0,0\né,0,0,0\n", "1", "(B:B)--(A:A)-->(`é`:`é`)"},
        {"matrix", "0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n", "1", "(0)--(1)--(2)--(3)"},
        {"adjlist", "#script\n# GMT now\n# \na b c\nb c\nd\n", "1", "(a:a)--(b:b)--(c:c)--(a), (d:d)"},
        {"mtx", "%%MatrixMarket matrix coordinate real general\n% a note\n3 3 2\n1 2 0.5\n3 2 1\n", "1",
         "(1)-->(2)<--(3)"},
        {"mtx", "%%MatrixMarket matrix array integer symmetric\n2 2\n0\n1\n0\n", "1", "(1)--(2)"},
        {"dimacs", "c made up\np edge 4 2\ne 1 2\ne 2 3\n", "1", "(1)--(2)--(3), (4)"},
        {"dimacs", "p max 3 2\nn 1 s\nn 3 t\na 1 2 7\na 2 3 4\n", "1", "(1:s)-->(2)-->(3:t)"},
        {"lad", "4\n2 1 2\n2 0 2\n2 0 1\n0\n", "1", "(0)--(1)--(2)--(0), (3)"},
        {"lad", "3\n7 1 1\n8 2 0 2\n7 1 1\n", "1", "(0:7)--(1:8)--(2:7)"},
        {"metis", "% made up\n4 3 1\n2 5 3 6 4 7\n1 5\n1 6\n1 7\n", "1", "(2)--(1)--(3), (1)--(4)"},
        {"csv", ":START_ID,x:int,:END_ID,:TYPE\na,1,b,T\n", "1", "(a:a)-[:T]->(b:b)"},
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
