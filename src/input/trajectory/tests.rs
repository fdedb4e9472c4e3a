//! Surveys as they are exported, each against the plain one that it means.

use super::*;

const PLAIN: &str = "depth,azimuth,inclination\n0,40,-60\n152.4,45,-55\n304.8,50,-50";
const HEADER: &str = "depth,azimuth,inclination\n";

fn numbers(trajectory: &Trajectory) -> Vec<f64> {
    let all: Vec<f64> = match &trajectory.stations {
        Stations::Survey(shots) => {
            shots.iter().flat_map(|(depth, shot)| [*depth, shot.azimuth_deg, shot.inclination_deg]).collect()
        }
        Stations::Points(points) => points.iter().flat_map(|(depth, at)| [*depth, at.x, at.y, at.z]).collect(),
    };
    all.into_iter().map(shown).collect()
}

/// `note` is empty where there must be none.
#[track_caller]
fn assert_is_plain(text: &str, wanted: Wanted, note: &str) {
    let read = Trajectory::parse_hole(text, wanted).unwrap_or_else(|cause| panic!("{cause}\n{text}"));
    assert_eq!(numbers(&read), numbers(&Trajectory::parse(PLAIN).unwrap()), "{text}");
    assert!(read.notes.concat().contains(note) && read.notes.is_empty() == note.is_empty(), "{:?}\n{text}", read.notes);
}

#[track_caller]
fn assert_refused(text: &str, words: &str) {
    let cause = Trajectory::parse(text).expect_err(text);
    assert!(cause.contains(words), "{cause}\n{text}");
}

#[test]
fn feet_are_converted_wherever_the_file_states_them() {
    let rows = "0,40,-60\n500,45,-55\n1000,50,-50";
    let stations = r#"[{"md": 0, "azi": 40, "dip": -60}, {"md": 500, "azi": 45, "dip": -55}, {"md": 1000, "azi": 50, "dip": -50}]"#;
    for text in [
        format!("Depth (ft),azimuth,inclination\n{rows}"),
        format!("Profundidad [pies],azimut,inclinación\n{rows}"),
        format!("{HEADER}ft,deg,deg\n{rows}"),
        format!("# Depths in feet\n{HEADER}{rows}"),
        format!("depth,azimuth,inclination,Depth Unit\n{}", rows.replace('\n', ",FT\n") + ",feet"),
        format!("depth,azimuth,inclination,system\n{}", rows.replace('\n', ",ft\n") + ",ft"),
        format!("{HEADER}0 ft,40°,-60°\n500',45,-55\n1000ft,50,-50"),
        format!(r#"{{"units": "ft", "depth": 1000, "survey": {stations}}}"#),
        format!(r#"{{"units": {{"depth": "ft", "angle": "deg"}}, "survey": {stations}}}"#),
    ] {
        assert_is_plain(&text, Wanted::Only, "in feet");
    }
    assert_refused("depth,azimuth,inclination,unit\n0,40,-60,fathom", "`fathom` is an unknown unit");
    assert_refused("depth_m,azimuth,inclination,unit\n0,40,-60,ft", "two different units");
    assert_refused("depth,azimuth,inclination,unit\n0,40,-60,ft\n9,40,-60,", "line 3 gives no unit");
}

#[test]
fn points_must_be_as_far_apart_as_their_depths() {
    let read = Trajectory::parse("depth_ft,x_m,y_m,z_m\n0,0,0,0\n1000,0,0,-304.8").unwrap();
    assert_eq!(numbers(&read), [0.0, 0.0, 0.0, 0.0, 304.8, 0.0, 0.0, -304.8]);
    assert_refused("depth,x,y,z\n0,0,0,0\n1000,0,0,-304.8", "one were in feet");
    assert!(Trajectory::parse("depth,x,y,z\n0,0,0,0\n100,0,0,100").unwrap().notes[0].contains("climbs"));
}

#[test]
fn a_station_with_no_data_is_left_out() {
    for row in [
        "200,-999.25,-55",
        "200,45,-999",
        "200,-99,-55",
        "200,9999,-55",
        "-999.25,45,-55",
        "200,,-55",
        "200,N/A,NaN",
        "200,1e30,-5",
    ] {
        assert_is_plain(&PLAIN.replace("304.8", &format!("{row}\n304.8")), Wanted::Only, "line 4");
    }
    assert_refused(&format!("{HEADER}0,-999,-60"), "no whole station");
    assert_refused(&format!("{HEADER}0,-777,-60"), "the azimuth is -777");
    assert_refused(&format!("{HEADER}0,40,-60\n100,0,0\n200,41,-60"), "away from both its neighbours");
}

#[test]
fn a_stated_convention_is_converted() {
    for text in [
        "depth,azimuth,Inclination from vertical (deg)\n0,40,30\n152.4,45,35\n304.8,50,40",
        "depth,azimuth,dip_down\n0,40,60\n152.4,45,55\n304.8,50,50",
        "depth,azimuth_rad,dip_rad\n0,0.6981317,-1.0471976\n152.4,0.7853982,-0.9599311\n304.8,0.8726646,-0.8726646",
    ] {
        assert_is_plain(text, Wanted::Only, "");
    }
}

#[test]
fn a_doubtful_convention_is_refused_or_noted() {
    assert_refused(&format!("{HEADER}0,10,0\n90,10,12\n300,10,25"), "measured from the vertical");
    assert_refused("md,inc,azi\n0,30,10\n90,31,10", "measured from the vertical");
    assert_refused(&format!("{HEADER}0,10,150"), "inclination_from_vertical");
    assert_refused(&format!("{HEADER}0,10,-55\n500,10,54"), "changes sign between depths 0 and 500");
    assert_refused(&format!("{HEADER}0,0.69,-1.04\n90,0.71,-1.02"), "radians");
    let notes = |text: &str| Trajectory::parse(text).unwrap().notes.concat();
    assert!(notes(&format!("{HEADER}0,10,55\n90,10,54")).contains("the hole climbs"));
    assert!(notes(&format!("{HEADER}0,10,-55\n30,190,-54")).contains("turns 71°"));
    assert!(notes(&format!("{HEADER}0,10,-8\n90,10,8")).contains("changes sign"));
    assert_eq!(notes("depth,azimuth,inclination_from_horizontal\n0,10,0\n90,10,4"), "");
    assert_eq!(notes(&format!("{HEADER}0,10,-3\n60,10,2")), "");
}

#[test]
fn one_of_several_holes_is_picked_whatever_its_column_is_called() {
    let in_turn = "DH-1,0,40,-60\nDH-1,152.4,45,-55\nDH-1,304.8,50,-50\nDH-2,10,44,-58\nDH-2,99,45,-57";
    let merged_cells = "DH-1,0,40,-60\n,152.4,45,-55\n,304.8,50,-50\nDH-2,10,44,-58\n,99,45,-57";
    let by_depth = "DH-1,0,40,-60\nDH-2,0,200,-45\nDH-1,152.4,45,-55\nDH-2,200,200,-45\nDH-1,304.8,50,-50";
    for column in ["Drillhole ID", "id_sondaje", "ref"] {
        for rows in [in_turn, merged_cells, by_depth] {
            let text = format!("{column},{HEADER}{rows}");
            assert_refused(&text, "`DH-1`, `DH-2`; pick one with --hole");
            assert_is_plain(&text, Wanted::Recorded("dh 1"), "holds 2 holes");
            assert!(Trajectory::parse_hole(&text, Wanted::Named("DH-3")).unwrap_err().contains("no hole `DH-3`"));
        }
    }
    assert_refused(&format!("{HEADER}0,40,-60\n300,42,-58\n15,130,-50"), "more than one hole");
}

#[test]
fn other_columns_are_not_taken_for_holes() {
    let text = "id,hole,tool,depth,azimuth,inclination\n1,A,gyro,0,40,-60\n2,A,ems,152.4,45,-55\n3,A,gyro,304.8,50,-50";
    assert_is_plain(text, Wanted::Only, "");
    assert_is_plain(&text.replace("hole", "site"), Wanted::Recorded("2"), "");
    assert_is_plain(text, Wanted::Recorded("B"), "the record is of hole `B`");
}

#[test]
fn a_survey_that_psql_printed_is_read() {
    let text = " depth | azimuth | dip \n-------+---------+-----\n     0 |      40 | -60\n 152.4 |      45 | -55\n \
        304.8 |      50 | -50\n(3 rows)\n\n";
    assert_is_plain(text, Wanted::Only, "");
}

#[test]
fn a_vertical_station_needs_no_azimuth() {
    for text in [
        format!("{HEADER}0,,-90\n100,N/A,-89.6\n200,40,-80"),
        format!("{HEADER}0,-999.25,-90\n100,-,-90\n200,40,-80"),
        "depth,azimuth,inclination_from_vertical\n0,,0\n100,,0.4\n200,40,10".into(),
        r#"[{"md": 0, "dip_down": 90}, {"md": 100, "azi": null, "dip_down": 90}, {"md": 200, "azi": 40, "dip_down": 80}]"#.into(),
    ] {
        let read = Trajectory::parse(&text).unwrap();
        assert_eq!(numbers(&read), [0.0, 0.0, -90.0, 100.0, 0.0, -90.0, 200.0, 40.0, -80.0], "{text}");
    }
    assert_refused(&format!("{HEADER}0,,-85"), "no whole station");
}

#[test]
fn a_row_of_units_belongs_to_no_hole() {
    for units in [",-,-,-", "-,-,-,-", ",m,deg,deg", "name,(m),°,°", ",,deg,deg", ",n/a,n/a,n/a"] {
        let text = format!("hole,{HEADER}{units}\nB,0,9,-50\n{units}\nCañon,0,40,-60\n,152.4,45,-55\n,304.8,50,-50");
        assert_is_plain(&text, Wanted::Recorded("Can\u{303}on"), "holds 2 holes");
    }
    let unnamed = format!("hole,{HEADER},0,40,-60\nA,9,40,-60\nB,0,40,-60");
    assert!(Trajectory::parse_hole(&unnamed, Wanted::Named("A")).unwrap_err().contains("line 2 names no hole"));
}

#[test]
fn a_survey_is_held_against_its_footer() {
    assert_refused(" depth | azimuth | dip\n-------+---------+-----\n 0 | 40 | -60\n(2 rows)\n", "footer counts 2");
}

#[test]
fn the_headers_of_mining_packages_and_a_remark_below_are_read() {
    for header in ["AT,AZ,DIP\n", "Desde,Azimut,Manteo\n"] {
        assert_is_plain(&PLAIN.replace(HEADER, header), Wanted::Only, "");
    }
    assert_is_plain(&format!("{PLAIN}\nSurveyed with a gyro,,"), Wanted::Only, "");
    let in_feet = format!("{HEADER}0,40,-60\n500,45,-55\n1000,50,-50\nAll depths in feet,,");
    assert_is_plain(&in_feet, Wanted::Only, "in feet");
    assert_refused("depth,bearing,dip\n0,40,-60", "known as its azimuth");
}

#[test]
fn a_survey_that_can_be_read_in_two_ways_is_refused() {
    assert_refused("depth,azimuth,azimuth_grid,dip\n0,40,47,-60", "two columns of azimuths");
    let both = |last: &str| format!("depth,azimuth,dip,x,y,z\n0,90,-60,5,5,5\n100,90,-60,{last}");
    assert_refused(&both("5,55,-81.6"), "coordinates and angles");
    assert!(matches!(Trajectory::parse(&both("55,5,-81.6")).unwrap().stations, Stations::Points(_)));
    assert!(matches!(Trajectory::parse(&both("5,5,5")).unwrap().stations, Stations::Survey(_)));
}
