name: kglattice
description: Says whether a pull request breaks an RDF vocabulary or graph, and what it changes.
branding:
  icon: git-pull-request
  color: blue

inputs:
  path:
    description: The file, the folder or the glob that holds the graph.
    required: true
  fail-on:
    description: The severity that fails the check. One of breaking, warning and never.
    default: breaking
  accept:
    description: A file of intended changes.
    default: ""
  against:
    description: A branch, a tag or a commit to compare with, in place of the base of the pull request or push.
    default: ""
  comment:
    description: Whether to keep a comment on the pull request up to date.
    default: "true"
  report:
    description: The name of the artifact with the HTML report. Each use in one run needs its own. Empty for no report.
    default: kglattice-report
  options:
    description: Further options of `kglattice ci github`, parted by spaces.
    default: ""
  token:
    description: The token that writes the comment.
    default: ${{ github.token }}

outputs:
  verdict:
    description: One of breaking, warning and safe, or unchecked if the base lacks the path.
    value: ${{ steps.check.outputs.verdict }}
  bump:
    description: One of major, minor and patch, or empty if nothing changed.
    value: ${{ steps.check.outputs.bump }}

runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v5
      with:
        python-version: "3.11"
        update-environment: false

    # hashFiles sees only the workspace, and the action is not in it.
    - id: source
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        hash=$(git hash-object pyproject.toml constraints.txt; find base algebra loader cypher review client -type f | sort | git hash-object --stdin-paths)
        echo "hash=$(echo "$hash" | git hash-object --stdin)" >> "$GITHUB_OUTPUT"

    # The kernels that the report needs are compiled into the environment, so they are cached with it.
    - id: cache
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/kglattice
        key: kglattice-${{ runner.os }}-${{ runner.arch }}-${{ steps.python.outputs.python-version }}-${{ steps.source.outputs.hash }}

    - id: install
      if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        "$PYTHON" -m venv "$RUNNER_TEMP/kglattice"
        "$RUNNER_TEMP/kglattice/bin/pip" install --quiet --constraint "$GITHUB_ACTION_PATH/constraints.txt" "$GITHUB_ACTION_PATH"

    - id: check
      shell: bash
      env:
        GRAPH: ${{ inputs.path }}
        FAIL_ON: ${{ inputs.fail-on }}
        ACCEPT: ${{ inputs.accept }}
        AGAINST: ${{ inputs.against }}
        COMMENT: ${{ inputs.comment }}
        REPORT: ${{ inputs.report }}
        OPTIONS: ${{ inputs.options }}
        GITHUB_TOKEN: ${{ inputs.token }}
      run: |
        read -r -a options <<< "${OPTIONS//$'\n'/ }"
        [ -z "$ACCEPT" ] || options+=(--accept "$ACCEPT")
        [ -z "$AGAINST" ] || options+=(--against "$AGAINST")
        [ -z "$REPORT" ] || options+=(--report "$RUNNER_TEMP/kglattice-report.html")
        [ "$COMMENT" = true ] || options+=(--no-comment)
        rm -f "$RUNNER_TEMP/kglattice-report.html"
        "$RUNNER_TEMP/kglattice/bin/kglattice" ci github --fail-on "$FAIL_ON" "${options[@]}" -- "$GRAPH"

    - if: ${{ !cancelled() && inputs.report != '' }}
      uses: actions/upload-artifact@v4
      with:
        name: ${{ inputs.report }}
        path: ${{ runner.temp }}/kglattice-report.html
        if-no-files-found: ignore

    # A failed gate must not cost the next run its cache.
    - if: ${{ !cancelled() && steps.install.outcome == 'success' }}
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/kglattice
        key: ${{ steps.cache.outputs.cache-primary-key }}
