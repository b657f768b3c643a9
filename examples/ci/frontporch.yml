# A GitHub Actions workflow for a project that uses frontporch. Copy it to .github/workflows/.
# It expects requirements.txt to name frontporch[verilator] by its git URL, pytest and pytest-xdist.
name: simulate
on: [push, pull_request]

jobs:
  simulate:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
      - name: Keep compiled designs between runs
        uses: actions/cache@v4
        with:
          path: ~/.cache/frontporch
          key: frontporch-${{ github.sha }}
          restore-keys: frontporch-
      - name: Install
        run: |
          sudo apt-get update
          sudo apt-get install -y iverilog
          pip install -r requirements.txt
      - name: Check the design's picture and timing
        run: frontporch check rtl/*.v --mode 640x480@60 --out out/check
      - name: Run the tests
        run: pytest -n auto --junitxml=out/junit.xml
      - name: Keep the reports
        if: always()
        uses: actions/upload-artifact@v4
        with:
          name: reports
          path: out/
