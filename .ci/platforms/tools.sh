# shellcheck shell=bash disable=SC2034
# Installs what the checks need. Tools that Debian lacks go into the user's cache folder.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/gp2-jit

# Two scripts may call this at once.
install_packages() (
    local -a as_root=()
    dpkg --status "$@" >/dev/null 2>&1 && return
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    mkdir -p "$cache"
    exec 9>"$cache/installing"
    flock 9
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-install-recommends "$@" >/dev/null
)

# Sets `target`, and the `toolchain` (settings for `env`) and `std_flags` with which Cargo can build for it. On a machine
# with micromamba that is conda-forge's Rust, which builds the standard library where it has none.
use_target() {
    target=$1 toolchain=("PATH=$cache/zig/bin:$PATH") std_flags=()
    if ! command -v micromamba >/dev/null; then
        rustup target add "$target"
        return
    fi
    [ -e "$cache/rust" ] || micromamba create --yes --quiet --prefix "$cache/rust" --channel conda-forge \
        rust=1.96 rust-src=1.96 rust-std-wasm32-unknown-unknown=1.96 rust-std-aarch64-apple-darwin=1.96
    toolchain=("PATH=$cache/rust/bin:$cache/zig/bin:$PATH" RUSTC_BOOTSTRAP=1 CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER=cc)
    [ -e "$cache/rust/lib/rustlib/$target" ] || std_flags=(-Zbuild-std)
}

# Zig can link for macOS without Apple's tools.
install_zig() {
    [ -e "$cache/zig/bin/cargo-zigbuild" ] || {
        python3 -m venv "$cache/zig"
        "$cache/zig/bin/pip" install --quiet ziglang cargo-zigbuild
    }
}
