//! Which columns are read, and as what.

use super::{ANY_POINTS, POINTS, Request, Rows, SPACE, assert_read, assert_refused, assert_warned, with_columns};
use crate::input::RectangleForm;

const RECTANGLES: Rows = Rows::Rectangles;
const RECTANGLE: &str = "1 2 3.5 6";

fn stated(form: RectangleForm) -> Request<'static> {
    Request { rectangles: Some(form), ..RECTANGLES.into() }
}

#[test]
fn points_are_found_by_their_names() {
    let files = [
        "Y,size,X\n-2,9,0.5\n",
        "Latitude (deg);Lon;pop\n-2;0,5;9\n",
        "id,a,b\n1,0.5,-2\n",
        "decimalLatitude,decimalLongitude,year\n-2,0.5,1999\n",
        "lat,lon,x,y\n7,8,0.5,-2\n",
        "y_mm,x_mm\n-2,0.5\n",
        "north,east\n-2,0.5\n",
        "radius,cy,cx\n9,-2,0.5\n",
        "height,weight\n0.5,-2\n",
        "x1,x2\n0.5,-2\n",
        "x,z\n0.5,-2\n",
    ];
    assert_read(POINTS, "0.5 -2", &files);
    assert_read(SPACE, "1 2 3", &["elevation,y,x\n3,2,1\n", "alt,n,lat,lon\n3,9,2,1\n"]);
    assert_read(ANY_POINTS, "1 2 3 4", &["id,a,b,c,d\n9,1,2,3,4\n", "w,x,y,z\n4,1,2,3\n"]);
}

#[test]
fn a_name_that_is_against_its_position_stops_the_run() {
    let two_places = "pickup_lon,pickup_lat,dropoff_lon,dropoff_lat\n1,2,3,4\n";
    assert_refused(POINTS, &[("lat,depth\n1,2\n", "`lat` would be read as x"), (two_places, "--columns")]);
    assert_refused(SPACE, &[("id,x,y\n1,2,3\n", "`x` would be read as y")]);
    let cases = [
        ("row,col,height,width\n1,2,3,4\n", "`height` is against"),
        ("x,y,length,width\n1,2,3,4\n", "`width` is against"),
        ("min1,max1,min2,max2\n1,2,3,4\n", "`max1` is against"),
        ("cx,cy,half_width,half_height\n1,2,3,4\n", "--rectangles"),
        ("right,top,width,height\n1,2,3,4\n", "`right` is against"),
    ];
    assert_refused(RECTANGLES, &cases);
    assert_refused(Rows::Segments, &[("x,y,dx,dy\n1,2,3,4\n", "`dx` is against")]);
}

#[test]
fn a_row_counter_is_no_dimension() {
    assert_read(
        ANY_POINTS,
        "1 5; 2 4",
        &["trial,a,b\n0,1,5\n1,2,4\n", "swim,run\n1,5\n2,4\n", "a,b,sample_id\n1,5,17\n2,4,3\n"],
    );
    let counted = "1 1 5; 2 2 4; 3 0 3";
    let cases = [
        ("epoch,a,b\n1,1,5\n2,2,4\n3,0,3\n", counted, "column epoch seems to number the rows"),
        ("1 1 5\n2 2 4\n3 0 3\n", counted, "column 1 seems"),
        ("x,y,z,u,v\n1,2,3,4,5\n", "1 2 3 4 5", "took u (4), v (5) for further coordinates"),
    ];
    assert_warned(ANY_POINTS, &cases);
    assert_warned(POINTS, &[("id,price\n1,7\n", "1 7", "column id seems")]);
}

#[test]
fn rectangles_are_arranged_by_their_names() {
    let files = [
        "1 2 3.5 6\n",
        "width,height,xmin,xmax,ymin,ymax\n9,9,1,3.5,2,6\n",
        "xlo,xhi,ylo,yhi\n1,3.5,2,6\n",
        "y_lower,y_upper,x_lower,x_upper\n2,6,1,3.5\n",
        "top,left,bottom,right\n2,1,6,3.5\n",
        "llx,urx,lly,ury\n1,3.5,2,6\n",
        "upperLeftY,upperLeftX,lowerRightY,lowerRightX\n6,1,2,3.5\n",
        "sw_lat,sw_lng,ne_lat,ne_lng\n2,1,6,3.5\n",
        "X1,Y1,X2,Y2\n3.5,2,1,6\n",
        "x,y,xmin,ymin,xmax,ymax\n9,9,1,2,3.5,6\n",
        "h,w,y,x\n4,2.5,2,1\n",
        "x,y,width,height\n3.5,6,-2.5,-4\n",
        "top,left,height,width\n2,1,4,2.5\n",
        "image_width,image_height,bbox_x,bbox_y,bbox_width,bbox_height\n9,9,1,2,2.5,4\n",
        "x,y,box_w,box_h\n1,2,2.5,4\n",
        "class,x_center,y_center,width,height\n7,2.25,4,2.5,4\n",
        r#"[{"score": 1, "min": {"x": 1, "y": 2}, "max": {"x": 3.5, "y": 6}}]"#,
        r#"[{"x": [1, 3.5], "y": [2, 6]}]"#,
    ];
    assert_read(RECTANGLES, RECTANGLE, &files);
    let segments = [
        "x0,x1,y0,y1\n3,1,2,6\n",
        "3 2 1 6\n",
        "end_x,end_y,start_x,start_y\n1,6,3,2\n",
        "x_left,x_right,y_left,y_right\n3,1,2,6\n",
        "top_left_x,top_left_y,bottom_right_x,bottom_right_y\n3,2,1,6\n",
    ];
    assert_read(Rows::Segments, "3 2 1 6", &segments);
}

#[test]
fn the_form_of_a_rectangle_can_be_stated() {
    assert_read(stated(RectangleForm::Size), RECTANGLE, &["1 2 2.5 4\n", "a,b,c,d\n1,2,2.5,4\n"]);
    assert_read(stated(RectangleForm::Center), RECTANGLE, &["2.25 4 2.5 4\n", "x,y,w,h\n2.25,4,2.5,4\n"]);
    assert_read(stated(RectangleForm::Corners), RECTANGLE, &["3.5 6 1 2\n", "west,south,east,north\n3.5,2,1,6\n"]);
    assert_warned(stated(RectangleForm::Size), &[("xmin,ymin,xmax,ymax\n1,2,2.5,4\n", RECTANGLE, "`xmax` is against")]);
}

#[test]
fn a_rectangle_of_doubtful_form_is_never_silent() {
    let coco = r#"{"images": [{"id": 1}], "annotations": [
        {"id": 1, "segmentation": [[1, 2, 3, 4]], "area": 10, "bbox": [1, 2, 2.5, 4]}], "categories": [{"id": 3}]}"#;
    let crossing = "name,west,south,east,north\npacific,170,-10,-170,10\n";
    assert_refused(
        RECTANGLES,
        &[
            (coco, "as in COCO"),
            (r#"{"bbox": [[1, 2, 3, 4]]}"#, "as in COCO"),
            (crossing, "line 2: west = 170 is greater than east = -170"),
        ],
    );
    assert_read(stated(RectangleForm::Size), RECTANGLE, &[coco]);
    let cases = [
        ("10 10 5 5\n", "5 5 10 10", "may be a width and a height"),
        ("x,y,breite,höhe\n1,2,3,4\n", "1 2 3 4", "were taken for two opposite corners"),
        ("p,q,w,h\n1,2,3,4\n", "1 2 4 6", "were taken for the least corner and the size"),
        ("west,south,east,north\n170,0,190,1\n", "170 0 190 1", "may cross longitude 180"),
        ("minx,miny,maxx,maxy\n170,0,-170,1\n", "-170 0 170 1", "crosses longitude 180"),
        ("lon1,lat1,lon2,lat2\n170,0,-170,1\n", "-170 0 170 1", "longitude 180"),
    ];
    assert_warned(RECTANGLES, &cases);
}

#[test]
fn columns_are_chosen_by_name_or_number() {
    let file = "Size,size,name,cost (EUR)\n1,2,a,3\n";
    assert_read(with_columns(POINTS, &["size", "Size"]), "2 1", &[file]);
    assert_read(with_columns(POINTS, &["COST", "1"]), "3 1", &[file]);
    assert_refused(with_columns(POINTS, &["SIZE", "4"]), &[(file, "choose by number")]);
    assert_refused(with_columns(POINTS, &["1", "5"]), &[(file, "no column `5`")]);
    assert_refused(with_columns(POINTS, &["1", "name"]), &[(file, "line 2: column name: `a` is not a number")]);
    assert_refused(POINTS, &[(file, "Size (1), size (2), cost (EUR) (4)\nChoose with --columns")]);
}

#[test]
fn chosen_columns_may_exchange_the_axes_but_not_mix_them() {
    let file = "xmin,xmax,ymin,ymax\n1,3.5,2,6\n";
    assert_read(with_columns(RECTANGLES, &["1", "2", "3", "4"]), RECTANGLE, &[file]);
    assert_read(with_columns(RECTANGLES, &["ymin", "xmin", "ymax", "xmax"]), "2 1 6 3.5", &[file]);
    assert_read(with_columns(POINTS, &["y", "x"]), "2 1", &["x,y\n1,2\n"]);
}
