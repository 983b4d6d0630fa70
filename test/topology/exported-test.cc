// One small network in the layouts that networkx, Gephi and yEd write. All must read alike.
#include "sdnsim/topology/file.h"
#include "sdnsim/topology/resolve.h"
#include "support/test-support.h"

namespace sdnsim::topology {
namespace {

Resolution Imported(std::string_view text) {
    return Resolve(ParseGraph(SourceText("net", text)), {.rate = Rate{1e6}});
}

void ExpectCleanNetwork(std::string_view text) {
    const Resolution clean = Imported(R"(graph [
        node [ id 0 label "Köln" lat 50.9 lon 7 ] node [ id 1 label "R&D" lat 0.00001 lon -74 ]
        node [ id 2 label "New York" lat 40.7 lon -74 ]
        edge [ source 0 target 1 rate "10Gbps" ] edge [ source 1 target 2 delay "2ms" ] ])");
    EXPECT_EQ(Imported(text).topology, clean.topology);
}

// Nodes are known by their ids, and an attribute has a key for each type that its values have.
TEST(Networkx, GraphMl) {
    ExpectCleanNetwork(R"(<?xml version='1.0' encoding='utf-8'?>
        <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
          <key id="d5" for="edge" attr.name="delay" attr.type="string" />
          <key id="d4" for="edge" attr.name="LinkSpeedRaw" attr.type="long" />
          <key id="d3" for="node" attr.name="Internal" attr.type="boolean" />
          <key id="d2" for="node" attr.name="lon" attr.type="double" />
          <key id="d1" for="node" attr.name="lon" attr.type="long" />
          <key id="d0" for="node" attr.name="lat" attr.type="double" />
          <graph edgedefault="undirected">
            <node id="Köln"><data key="d0">50.9</data><data key="d1">7</data></node>
            <node id="R&amp;D"><data key="d0">1e-05</data><data key="d2">-74.0</data></node>
            <node id="New York"><data key="d0">40.7</data><data key="d1">-74</data>
              <data key="d3">True</data></node>
            <edge source="Köln" target="R&amp;D" id="0"><data key="d4">10000000000</data></edge>
            <edge source="R&amp;D" target="New York" id="0"><data key="d5">2ms</data></edge>
          </graph></graphml>)");
}

// A pair is a repeated key, and an integer beyond 32 bits is a string.
TEST(Networkx, Gml) {
    ExpectCleanNetwork(R"(graph [ multigraph 1
        node [ id 0 label "K&#246;ln" pos 7 pos 50.9 ]
        node [ id 1 label "R&#38;D" pos -74.0 pos 1.E-05 ]
        node [ id 2 label "New York" pos -74 pos 40.7 ]
        edge [ source 0 target 1 key 0 LinkSpeedRaw "10000000000" ]
        edge [ source 1 target 2 key 0 delay "2ms" capacity +INF weight NAN ] ])");
}

TEST(Networkx, JsonWithTuplesAsNodes) {
    ExpectCleanNetwork(R"({"directed": false, "multigraph": false, "graph": {}, "nodes": [
          {"name": "K\u00f6ln", "pos": [7, 50.9], "id": [0, 0]},
          {"name": "R&D", "pos": [-74.0, 1e-05], "id": [0, 1]},
          {"name": "New York", "pos": [-74, 40.7], "id": [1, 0]}],
        "edges": [{"rate": "10Gbps", "source": [0, 0], "target": [0, 1]},
                  {"delay": "2ms", "source": [0, 1], "target": [1, 0]}]})");
    EXPECT_EQ(Imported(R"({"nodes": [{"id": [3, 4]}], "edges": []})").topology.nodes[0].name,
              "(3, 4)");
}

TEST(Networkx, IdsThatBecameFloatsKeepTheirNumbers) {
    const Topology floats =
        Imported(R"({"nodes": [{"id": 5.0}, {"id": 1.0}], "edges": []})").topology;
    EXPECT_EQ(floats.nodes[0].id, 5);
    EXPECT_EQ(floats.nodes[1].id, 1);
    const Topology dotted =
        Imported(R"({"nodes": [{"id": "5.0"}, {"id": "5.1"}], "edges": []})").topology;
    EXPECT_EQ(dotted.nodes[0].id, 0);
    EXPECT_EQ(dotted.nodes[1].id, 1);
}

TEST(Networkx, RenumberedNodesGetAWarning) {
    const Resolution resolution = Imported(R"(graph [
        node [ id 0 label "1" ] node [ id 1 label "2" ] node [ id 2 label "3" ]
        edge [ source 0 target 1 delay "1ms" ] edge [ source 1 target 2 delay "1ms" ] ])");
    EXPECT_EQ(resolution.warning, "net: 2 nodes labelled with another node's id (a bare number "
                                  "means the id; quote it to mean the label)");
}

// The columns of nodes and those of edges are numbered apart, and x and y are the drawing's.
TEST(Gephi, GraphMl) {
    ExpectCleanNetwork(R"(<?xml version="1.0" encoding="UTF-8"?>
        <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
        <key attr.name="label" attr.type="string" for="node" id="label"/>
        <key attr.name="Edge Label" attr.type="string" for="edge" id="edgelabel"/>
        <key attr.name="x" attr.type="float" for="node" id="x"/>
        <key attr.name="Latitude" attr.type="double" for="node" id="0"/>
        <key attr.name="Longitude" attr.type="double" for="node" id="1"/>
        <key attr.name="Bandwidth" attr.type="string" for="edge" id="0"/>
        <key attr.name="Delay" attr.type="string" for="edge" id="1"/>
        <graph edgedefault="directed">
        <node id="0"><data key="label">Köln</data><data key="0">50.9</data><data key="1">7.0</data>
          <data key="x">-310.5</data></node>
        <node id="1"><data key="label">R&amp;D</data><data key="0">1.0E-5</data>
          <data key="1">-74.0</data></node>
        <node id="2"><data key="label">New York</data><data key="0">40.7</data>
          <data key="1">-74.0</data></node>
        <edge directed="false" id="8" source="1" target="0"><data key="0">10Gbps</data></edge>
        <edge id="9" source="1" target="2"><data key="edgelabel">x</data>
          <data key="0">Infinity</data><data key="1">2ms</data></edge>
        </graph></graphml>)");
}

// Every column is a string.
TEST(Networkx, ALayoutGivesNoDelays) {
    const Resolution drawn =
        Imported("graph [ node [ id 0 pos 0.9 pos -0.3 ] "
                 "node [ id 1 pos -1.0 pos 0.4 ] edge [ source 0 target 1 ] ]");
    EXPECT_EQ(drawn.topology.links.at(0).delay, Duration::zero());
    EXPECT_NE(drawn.warning.value().find("taken for a drawing"), std::string::npos);
}

TEST(Gephi, Gml) {
    ExpectCleanNetwork(R"(graph
        [
          Creator "Gephi"
          directed 0
          node [ id 0 label "Köln" graphics [ x -310.5 y 4.0E-4 z 0.0 fill "#c0c0c0" ]
                 Latitude "50.9" Longitude "7.0" Internal "true" ]
          node [ id 1 label "R&D" Latitude "1.0E-5" Longitude "-74.0" ]
          node [ id 2 label "New York" Latitude "40.7" Longitude "-74.0" ]
          edge [ id 8 source 0 target 1 value 1.0 LinkSpeedRaw "1.0E10" ]
          edge [ id 9 source 1 target 2 value 1.0 Delay "2ms" ]
        ])");
}

TEST(Gephi, GmlWithoutQuotes) {
    const Topology network = Imported("graph [ Creator Gephi\n node [ id New York\n ]\n"
                                      "node [ id 10.0.0.1\n ]\n"
                                      "edge [ id e0\n source New York\n target 10.0.0.1\n ] ]")
                                 .topology;
    EXPECT_EQ(network.nodes.at(0).name, "New York");
    EXPECT_EQ(network.nodes.at(1).name, "10.0.0.1");
    EXPECT_EQ(network.links.size(), 1U);
}

// Labels are in the drawing, and custom properties have defaults.
TEST(Yed, GraphMl) {
    ExpectCleanNetwork(R"(<?xml version="1.0" encoding="UTF-8" standalone="no"?>
        <graphml xmlns="http://graphml.graphdrawing.org/xmlns"
                 xmlns:y="http://www.yworks.com/xml/graphml">
          <!--Created by yEd-->
          <key for="port" id="d0" yfiles.type="portgraphics"/>
          <key attr.name="lat" attr.type="double" for="node" id="d1"><default>0.0</default></key>
          <key attr.name="lon" attr.type="double" for="node" id="d2"><default>-74.0</default></key>
          <key attr.name="label" attr.type="string" for="node" id="d3"/>
          <key for="node" id="d4" yfiles.type="nodegraphics"/>
          <key for="graphml" id="d5" yfiles.type="resources"/>
          <key attr.name="rate" attr.type="string" for="edge" id="d6">
            <default xml:space="preserve"/></key>
          <key attr.name="delay" attr.type="string" for="edge" id="d7"/>
          <key for="edge" id="d8" yfiles.type="edgegraphics"/>
          <graph edgedefault="directed" id="G">
            <node id="n0"><data key="d1">50.9</data><data key="d2">7.0</data><data key="d3"/>
              <data key="d4"><y:ShapeNode><y:NodeLabel hasText="false"/>
                <y:NodeLabel xml:space="preserve">Köln<y:LabelModel/></y:NodeLabel>
              </y:ShapeNode></data></node>
            <node id="n1" yfiles.foldertype="group">
              <data key="d4"><y:ProxyAutoBoundsNode><y:Realizers active="0"><y:GroupNode>
                <y:NodeLabel>West</y:NodeLabel></y:GroupNode></y:Realizers>
              </y:ProxyAutoBoundsNode></data>
              <graph edgedefault="directed" id="n1:">
                <node id="n1::n0"><data key="d1">1.0E-5</data><data key="d4"><y:SVGNode>
                  <y:NodeLabel>R&amp;D</y:NodeLabel></y:SVGNode></data></node>
                <node id="n1::n1"><data key="d1">40.7</data><data key="d4"><y:GenericNode>
                  <y:NodeLabel>New York</y:NodeLabel></y:GenericNode></data></node>
              </graph></node>
            <edge id="n1::e0" source="n1::n1" target="n1::n0">
              <data key="d7" xml:space="preserve"><![CDATA[2ms]]></data></edge>
            <edge id="e0" source="n0" target="n1::n0"><data key="d6"><![CDATA[10Gbps]]></data>
              <data key="d8"><y:PolyLineEdge><y:Arrows source="none" target="standard"/>
              </y:PolyLineEdge></data></edge>
          </graph>
          <data key="d5"><y:Resources/></data>
        </graphml>)");
}

TEST(Yed, Gml) {
    ExpectCleanNetwork(R"(Creator "yFiles"
        Version "2.18"
        graph
        [ hierarchic 1 label "" directed 1
          node [ id 0 label "K&#246;ln" lat 50.9 lon 7.0 LabelGraphics [ text "K&#246;ln" ] ]
          node [ id 1 lat 1.0E-5 lon -74.0 graphics [ x 20.0 y 35.0 type "ellipse" ]
                 LabelGraphics [ text "R&amp;D" fontSize 12 ] gid 3 ]
          node [ id 2 label "New York" lat 40.7 lon -74.0 LabelGraphics [ ] gid 3 ]
          node [ id 3 label "West" isGroup 1 ]
          edge [ source 0 target 1 rate "10Gbps"
                 graphics [ targetArrow "standard" Line [ point [ x 0.0 y 0.0 ] ] ] ]
          edge [ source 2 target 1 delay "2ms" ]
        ])");
}

} // namespace
} // namespace sdnsim::topology
