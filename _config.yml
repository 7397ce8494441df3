title: Noncircular Gears
author: the Noncircular Gears authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, build, docs, tests, "**.ipynb_checkpoints"]
bibtex_bibfiles: [chapters/references.bib]

repository:
  # The one setting for the book's public address, as https://github.com/OWNER/NAME.
  # It turns on the Binder, Colab and source buttons. The Pages workflow fills it in.
  url: ""
  branch: main

execute:
  execute_notebooks: force
  timeout: 300
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

sphinx:
  extra_extensions:
    - sphinx-mathjax-offline
    - sphinx_exercise
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
  local_extensions:
    bookkit: .
  recursive_update: true
  config:
    nb_ipywidgets_js: {}
    nb_render_markdown_format: myst
    nb_execution_show_tb: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    myst_heading_anchors: 2
    default_role: code
    autodoc_member_order: bysource
    autodoc_typehints: none
    autodoc_preserve_defaults: true
    napoleon_use_rtype: false
    napoleon_use_param: false
    html_theme_options:
      navbar_persistent: []  # else there are two search bars, and no menu on a phone
