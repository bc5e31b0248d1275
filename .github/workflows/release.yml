# Tests on every system, and builds what a release is made of. It publishes nothing: the files are
# left as artifacts of the run.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  command:
    name: Command on ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix: &systems
        include:
          # The oldest Linux, since a binary needs the C library that it was built with or a later one.
          - { name: linux-x86_64, runner: ubuntu-22.04 }
          - { name: linux-aarch64, runner: ubuntu-22.04-arm }
          - { name: macos-aarch64, runner: macos-latest }
          - { name: windows-x86_64, runner: windows-latest }
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo test --locked --workspace
      - run: target/debug/results tests/cases 100 > results.jsonl
      - uses: actions/upload-artifact@v4
        with:
          name: results-${{ matrix.name }}
          path: results.jsonl
      - name: Build and pack
        env:
          NAME: gp2-jit-${{ matrix.name }}
        run: |
          # A student's Windows may lack Microsoft's C runtime.
          if [ "$RUNNER_OS" = Windows ]; then export RUSTFLAGS='-C target-feature=+crt-static'; fi
          cargo install --locked --path cli --root "$NAME" --no-track
          cp -R README.md LICENSE-APACHE LICENSE-MIT docs examples "$NAME"
          "$NAME/bin/gp2-jit" run examples/dijkstra.gp2 examples/dijkstra.host
          # An artifact does not keep the permission to execute.
          tar -czf "$NAME.tar.gz" "$NAME"
      - uses: actions/upload-artifact@v4
        with:
          name: gp2-jit-${{ matrix.name }}
          path: gp2-jit-*.tar.gz

  same-results:
    name: One seed gives one result
    needs: command
    runs-on: ubuntu-latest
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: results-*
      - run: for file in results-*/results.jsonl; do cmp "$file" results-linux-x86_64/results.jsonl; done

  wheel:
    name: Wheel on ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix: *systems
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.10"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --strip --out dist
          manylinux: "2_28"
          rust-toolchain: ${{ env.RUSTUP_TOOLCHAIN }}
      - run: python -m pip install --upgrade pip && python -m pip install --group test dist/*.whl
      - run: gp2-jit run examples/dijkstra.gp2 examples/dijkstra.host
      # These use signals, pipes and descriptors as Unix has them.
      - if: runner.os != 'Windows'
        run: python -m pytest
      - if: runner.os == 'Windows'
        run: python -m pytest gp2-python/tests/test_{arrays,display,explore,keys,networkx,pickles,program,session,testing,trace}.py
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.name }}
          path: dist/*.whl

  web:
    name: Editor extension and playground
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm ci && npm test && npm run package
        working-directory: editors/vscode
      - uses: actions/upload-artifact@v4
        with:
          name: vscode-extension
          path: editors/vscode/*.vsix
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target wasm32-unknown-unknown
      - run: npm run build && npm test
        working-directory: playground
      - uses: actions/upload-artifact@v4
        with:
          name: playground
          path: playground/dist
