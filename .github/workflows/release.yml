name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/test.yml

  install:
    uses: ./.github/workflows/install.yml

  release:
    needs: [test, install]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: astral-sh/setup-uv@v6
      - name: The tag names the manifest's version
        run: test "$GITHUB_REF_NAME" = "v$(jq -r .version custom_components/h2_microgrid/manifest.json)"
      - name: Build the wheel, the source archive and the folder for a manual install
        run: |
          uv build --python 3.14
          git archive --output dist/h2_microgrid.zip HEAD:custom_components/h2_microgrid
      - run: gh release create "$GITHUB_REF_NAME" dist/* --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
