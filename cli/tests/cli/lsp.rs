//! `lsp`, as a process. What it answers is tested in `gp2-lsp`.

use crate::support::{Folder, repository};

#[test]
fn the_exit_status_tells_whether_it_was_shut_down() {
    let folder = Folder::empty();
    let initialize = r#"{"id":1,"method":"initialize","params":{"capabilities":{}}}"#;
    let (shutdown, exit) = (r#"{"id":2,"method":"shutdown"}"#, r#"{"method":"exit"}"#);
    for (messages, status) in [
        (&[initialize, shutdown, exit][..], 0),
        (&[initialize, exit], 1),
    ] {
        let frame = |body: &&str| format!("Content-Length: {}\r\n\r\n{body}", body.len());
        folder.write("in", &messages.iter().map(frame).collect::<String>());
        let ran = folder.sh("gp2-jit lsp --stdio < in").exits(status);
        ran.shows("renameProvider").says_nothing();
    }
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_edits_a_program_and_a_host() {
    let scripts = repository("editors/neovim");
    let folder = Folder::empty();
    for name in ["gp2.lua", "test.lua"] {
        std::fs::copy(scripts.join(name), folder.path(name)).unwrap();
    }
    let neovim = "XDG_CACHE_HOME=$PWD nvim --headless -u gp2.lua -i NONE -n -c 'luafile test.lua'";
    folder.sh(neovim).prints("passed\n").exits(0);
}
