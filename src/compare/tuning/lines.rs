//! Following a line through its stretches, and reading it.

tuning! {
    LINES: Lines {
        /// The least gain that counts as seeing a line. Rock with no line in it stays below this.
        seen: f32 = 2.5,
        /// A crest within this of the winning line, in the image's unit, is that line.
        in_line: f64 = 1.2,
        /// A crest further off must have this share of the line's usual gain, or it is something else.
        rival: f32 = 0.7,
        /// How many triples of stretches propose a change.
        proposals: usize = 24,
        /// More stretches than this are thinned for the vote. The rest need then be searched only near the winner.
        most_voters: usize = 24,

        /// A line that is further than this from where it was sought, in the image's unit, is sought again there.
        followed: f64 = 1.5,
        /// A line that strays further than this from any exact one, in the image's unit, is bent.
        bent: f64 = 0.6,
        /// It takes this many stretches in line, and this share of those in view, to have found a line.
        least_stretches: usize = 2,
        least_share: f64 = 0.2,
        /// An ellipse of which dots leave less than this share clear need not be found, if its own dots fix its plane.
        uncovered: f64 = 0.4,
        /// This many stretches in a row of bare rock are a gap in the line. A label's text is shorter.
        gap: usize = 3,
        /// A stretch clearly lacks the line where its gain there is below this.
        absent: f32 = -3.0,
        /// Less evidence is needed of each where no stretch at all shows the line.
        absent_all_along: f32 = -1.0,
        /// A line that is narrower than this many times the blur of colours has too little colour to be missed on pencil.
        hairline: f32 = 1.2,
        /// An ink is tried against itself turned this far round the hues. Compression turns a hairline by a third of that.
        other_hue_rad: f32 = 1.0,
        /// A decoy is fitted if it is no more than this many times as far from the line's colour as its own ink is.
        tried_decoy: f32 = 1.3,
        /// A hairline that tone mapping has paled is tinted by little more than this many levels.
        tinted: f32 = 8.0,

        /// The BOHs' width tells an ellipse's to about a tenth, so it is tried at these many times that.
        expected_widths: [f32; 3] = [0.88, 1.0, 1.13],
        /// A line whose stretches scatter more than this may have another width than the others.
        unsteady_px: f64 = 0.12,
        /// The nearest stretch that a dot leaves clear is within this of its edge, in the image's unit.
        beside_a_dot: f64 = 20.0,
        /// Ellipses that are sought elsewhere. More would only take time.
        most_sought: usize = 16,
        /// How many other trios are tried as the selected one. Each try measures the image again.
        most_selected: usize = 3,
        /// A line of which less than this share shows may be one that only crosses its place.
        partly: f64 = 0.6,
        /// A line of Hub's that gains less than this for each stretch may be only the edge of one that is further off.
        bold: f32 = 7.5,
    }
}
