//! The page in Firefox, which a script added to it drives.

use super::contracted;

/// Walks to the fiftieth `pick` and its result, and prints what the reader would see.
const SCRIPT: &str = r##"<script type="module">
    const find = (selector) => document.querySelector(selector);
    find("#rules [value=pick]").click();
    find("#number").value = 50;
    find("#go").click();
    const [halo, room] = ["#halos .node", "#graph"].map((it) => find(it).getBoundingClientRect());
    const isSeen = halo.width > 15 && halo.left > room.left && halo.right < room.right;
    document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
    dump(`seen ${isSeen}, ${find("#headline").textContent}, ${location.hash.endsWith("-applied")}\n`);
</script>"##;

#[test]
#[ignore = "needs Firefox"]
fn the_page_steps_and_follows_in_firefox() {
    let folder = contracted(300, "");
    folder.write("driven.html", &(folder.read("t.html") + SCRIPT));
    folder.write(
        "profile/user.js",
        r#"user_pref("browser.dom.window.dump.enabled", true);"#,
    );
    let script = r#"browser=$(command -v firefox-esr || command -v firefox) &&
        HOME=$PWD "$browser" --headless --offline --no-remote --profile profile \
            --screenshot "$PWD/shot.png" "file://$PWD/driven.html""#;
    folder
        .sh(script)
        .exits(0)
        .shows("seen true, pick is applied, true");
}
