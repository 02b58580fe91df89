//! GeoJSON and WKT.

use super::{ANY_POINTS, POINTS, Rows, SPACE, assert_read, assert_refused, assert_warned, with_columns};

const TRIANGLE: &str = "0 0; 4 0; 0 2.5";

pub const GEOJSON: [&str; 8] = [
    r#"{"type": "MultiPoint", "coordinates": [[0, 0], [4, 0], [0, 2.5]]}"#,
    r#"{"coordinates": [[0, 0], [4, 0], [0, 2.5]], "bbox": [0, 0, 4, 2.5], "type": "LineString"}"#,
    r#"{"type": "MultiLineString", "coordinates": [[[0, 0], [4, 0]], [[0, 2.5]]]}"#,
    r#"{"type": "Feature", "properties": {"lon": 9, "lat": 9},
        "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [4, 0], [0, 2.5], [0, 0]]]}}"#,
    r#"{"type": "MultiPolygon", "coordinates": [[[[0, 0], [4, 0], [0, 2.5], [0, 0]]], []]}"#,
    r#"{"type": "GeometryCollection", "geometries": [{"type": "Point", "coordinates": [0, 0]},
        {"type": "GeometryCollection", "geometries": [{"type": "LineString", "coordinates": [[4, 0], [0, 2.5]]}]}]}"#,
    "\u{1e}{\"type\": \"Point\", \"coordinates\": [0, 0]}\n\
     \u{1e}{\"type\": \"MultiPoint\", \"coordinates\": [[4, 0], [0, 2.5]]}\n",
    r#"[{"x": 7, "y": 7, "geometry": {"type": "MultiPoint", "coordinates": [[0, 0], [4, 0], [0, 2.5]]}}]"#,
];

pub const WKT: [&str; 6] = [
    "WKT,people,area\n\"POINT (0 0)\",7,1\n\"POINT (4 0)\",8,2\n\"POINT (0 2.5)\",9,3\n",
    "name,geometry\na,POINT (0 0)\nb,Point(4 0)\nc,POINT M (0 2.5 9)\n",
    "id;geom\n1;SRID=4326;POINT(0 0)\n2;SRID=4326;MULTIPOINT((4 0),(0 2.5))\n",
    "POLYGON ((0 0, 4 0, 0 2.5, 0 0))\n",
    "POINT (0 0)\nLINESTRING (4 0, 0 2.5)\n",
    "shape\tn\nGEOMETRYCOLLECTION (POINT (0 0), POINT EMPTY, LINESTRING (4 0, 0 2.5))\t1\n",
];

#[test]
fn every_geometry_gives_its_vertices() {
    assert_read(POINTS, TRIANGLE, &GEOJSON);
    assert_read(ANY_POINTS, TRIANGLE, &WKT);
    let high = [r#"{"type": "Point", "coordinates": [1, 2, 3, 1700000000]}"#, "POINT ZM (1 2 3 9)\n", "POINT (1 2 3)"];
    assert_read(ANY_POINTS, "1 2 3", &high);
}

const PLACES: &str = r#"{"type": "FeatureCollection", "features": [
    {"type": "Feature", "properties": {"lon": 7, "lat": 8, "z": 9}, "geometry": null},
    {"type": "Feature", "properties": {"lon": 5, "lat": 6, "z": 9},
     "geometry": {"type": "Point", "coordinates": [1, 2]}}]}"#;

#[test]
fn a_missing_geometry_is_a_skipped_row() {
    assert_warned(
        POINTS,
        &[(PLACES, "1 2", "(line 2)"), ("g,a,b\nPOINT EMPTY,7,8\n,7,8\nPOINT (1 2),7,8\n", "1 2", "(lines 2, 3)")],
    );
}

#[test]
fn other_columns_stand_in_for_a_geometry_only_when_asked() {
    assert_refused(SPACE, &[(PLACES, "points with 2 coordinates")]);
    assert_refused(Rows::Rectangles, &[("g,a,b,c,d\nPOINT (1 2),1,2,3,4\n", "--columns")]);
    assert_read(with_columns(POINTS, &["lon", "lat"]), "7 8; 5 6", &[PLACES]);
    assert_read(with_columns(POINTS, &["x", "people"]), "0 7; 4 8; 0 9", &[WKT[0]]);
    assert_read(Rows::Rectangles, "1 2 3 4", &["minx,miny,maxx,maxy,g\n1,2,3,4,\"POLYGON ((1 2, 3 2, 3 4, 1 2))\"\n"]);
}

#[test]
fn a_doubtful_or_damaged_geometry_is_refused() {
    let two = "from,to\nPOINT (1 2),POINT (3 4)\n";
    assert_read(with_columns(POINTS, &["to"]), "3 4", &[two]);
    let cases = [
        ("geom,people,area\n0101000000F03F,7,8\n", "line 2: `0101000000F03F` is no geometry"),
        (two, "choose one with --columns"),
        ("g\nPOINT (1 2)\nPOINT (3 4\n", "line 3"),
        (r#"{"type": "Topology", "arcs": [[[0, 0], [1, 1]]]}"#, "TopoJSON"),
        (r#"{"type": "Feature", "geometry": {"type": "Circle", "coordinates": [1, 2]}}"#, "`Circle` is no geometry"),
    ];
    assert_refused(POINTS, &cases);
}
