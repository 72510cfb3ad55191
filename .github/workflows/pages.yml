# Publishes the course on GitHub Pages. It needs no editing in a fork: docs/site.md has the steps.
# The site is kept on a branch, because Colab opens a notebook by link only from a repository.
name: Pages

on:
  push:
    branches-ignore: [gh-pages]
  workflow_dispatch:

permissions:
  contents: write
  pages: write

jobs:
  publish:
    if: github.event_name == 'workflow_dispatch' || github.ref_name == github.event.repository.default_branch
    runs-on: ubuntu-latest
    timeout-minutes: 90
    concurrency: pages
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5

      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"

      - name: Install teachkit from this checkout
        run: python -m pip install --editable ".[site]"

      - name: Start from the site that is published, to keep files that were added to it
        run: |
          mkdir "$RUNNER_TEMP/site"
          published=$(git ls-remote origin refs/heads/gh-pages)
          if [ -n "$published" ]; then
            git fetch --depth 1 origin refs/heads/gh-pages
            git archive FETCH_HEAD | tar -x -C "$RUNNER_TEMP/site"
          fi

      - name: Make the site
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          # Once Pages is on, GitHub knows the address, even a custom one.
          if ! url=$(gh api "repos/$GITHUB_REPOSITORY/pages" --jq .html_url); then
            host="${GITHUB_REPOSITORY_OWNER,,}.github.io"
            name="${GITHUB_REPOSITORY#*/}"
            if [ "${name,,}" = "$host" ]; then url="https://$host/"; else url="https://$host/$name/"; fi
          fi
          teachkit site "$RUNNER_TEMP/site" --url "$url" --repository "$GITHUB_REPOSITORY" | tee "$RUNNER_TEMP/log"

      - name: Put it on gh-pages, as one commit so that the repository does not grow
        run: |
          export GIT_INDEX_FILE="$RUNNER_TEMP/index"
          git --work-tree="$RUNNER_TEMP/site" add --all --force
          commit=$(git -c user.name="$GITHUB_ACTOR" -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit-tree "$(git write-tree)" -m "Publish the site of $GITHUB_SHA")
          git push --force origin "$commit:refs/heads/gh-pages"

      - name: Ask Pages to serve it, and show the links to hand out
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          {
            echo "## Links to hand out"
            grep -E "https?://" "$RUNNER_TEMP/log" | sed "s/^ */- /"
            source=$(gh api "repos/$GITHUB_REPOSITORY/pages" --jq '.build_type + " " + .source.branch' || true)
            if [ "$source" = "legacy gh-pages" ]; then
              gh api --silent --method POST "repos/$GITHUB_REPOSITORY/pages/builds"
            else
              echo
              echo "**One step is left.** In Settings > Pages, choose Deploy from a branch, then gh-pages, and Save."
            fi
          } | tee -a "$GITHUB_STEP_SUMMARY"
