name: Test and publish

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: bash .ci/run

  publish:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Fill in the address
        run: |
          sed -i "s|^  url: .*|  url: $GITHUB_SERVER_URL/$GITHUB_REPOSITORY|" _config.yml
      - run: make book
      # Colab opens its notebooks from a branch, so the site goes to one.
      - name: Push the site
        run: |
          touch _build/html/.nojekyll
          git config user.name "$GITHUB_ACTOR"
          git config user.email "$GITHUB_ACTOR@users.noreply.github.com"
          export GIT_INDEX_FILE="$RUNNER_TEMP/site-index"
          git --work-tree=_build/html add --all --force
          commit=$(git commit-tree "$(git write-tree)" -m "Publish $GITHUB_SHA")
          git push --force origin "$commit:refs/heads/gh-pages"
