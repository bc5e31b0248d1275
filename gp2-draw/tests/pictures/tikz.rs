//! TikZ for LaTeX.

use std::fs;
use std::process::Command;

use crate::support::*;

const ODD_RULE: &str = r#"r(x: list)
    [ (n_1(R), "\end{tikzpicture} %$&#_^~ \input{x}" # any) (b, "São λ 中 -- [x] ^^M" # grey)
    | (e(B), n_1, b, x # dashed) (f, b, b, "a  b" # green) ] => [ | ] interface = {} where x != "%""#;

#[test]
fn edges_join_named_nodes_and_marks_are_styles() {
    let tikz = picture("[ (a(R), 1 # red) (b, 2) | (0, b, a, 3 # dashed) ]").to_tikz();
    for part in [
        r"\node[gp node, gp red node, gp root, circle,",
        "gp red node/.style={fill=",
        r"\draw[gp edge, dashed] (n1) -- (n0);",
    ] {
        assert!(tikz.contains(part), "{part} is not in {tikz}");
    }
}

#[test]
fn labels_are_text() {
    let tikz = rule_picture(ODD_RULE).to_tikz();
    assert_eq!(tikz.matches(r"\end{").count(), 1);
    assert!(!tikz.contains(r"\input") && !tikz.contains("^^"));
}

#[test]
#[ignore = "needs LaTeX"]
fn latex_sets_pictures_within_the_page() {
    let star = host(400, (1..400).map(|node| (0, node)));
    let dag = host(5, [(0, 1), (0, 1), (1, 2), (0, 3), (2, 4), (3, 4), (0, 4)]);
    let graphs = ["[ | ]", &star, &dag].map(picture);
    let pictures = graphs.into_iter().chain([rule_picture(ODD_RULE)]);
    let body: String = pictures.map(|it| it.to_tikz() + "\\par\n").collect();
    let folder = tempfile::tempdir().unwrap();
    let head = r"\documentclass{article}\usepackage{tikz}\begin{document}";
    let document = format!("{head}\n{body}\\end{{document}}\n");
    fs::write(folder.path().join("paper.tex"), document).unwrap();
    let latex = Command::new("pdflatex")
        .args(["-interaction=nonstopmode", "paper.tex"])
        .current_dir(&folder)
        .output()
        .expect("pdflatex is on PATH");
    let log = String::from_utf8_lossy(&latex.stdout);
    assert!(latex.status.success() && !log.contains("Overfull"), "{log}");
}

#[test]
fn a_wide_rule_is_broken_and_not_shrunk() {
    let side = |mark| {
        format!(
            r#"[ (a, "a long label" : x # {mark}) (b, "another label" : y) | (e, a, b, x : y) ]"#
        )
    };
    let rule = format!(
        "r(x, y: int) {} => {} interface = {{a, b}}",
        side("red"),
        side("blue")
    );
    let tikz = rule_picture(&rule).to_tikz();
    assert!(tikz.contains("scale=1.0000"), "{tikz}");
}
