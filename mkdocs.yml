site_name: mphi
site_dir: build/site
use_directory_urls: false # so the site opens from disk
exclude_docs: make/
not_in_nav: source/
hooks: [docs/make/hooks.py]
validation: { anchors: warn, omitted_files: warn, unrecognized_links: warn }
theme:
  name: material
  font: false # nothing is fetched
  features: [navigation.sections, content.code.copy]
markdown_extensions:
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 2 }
nav:
  - Home: README.md
  - install.md
  - page.md
  - Tutorials:
      - tutorials/section.md
      - tutorials/test-beam.md
      - tutorials/slab.md
      - tutorials/study.md
      - recipes.md
  - Models: [model.md, materials.md, keys.md]
  - Analyses: [service.md, interaction.md, cyclic.md, beams.md, members.md, shear.md, shear-methods.md]
  - Results: [results.md, report.md, measured.md, tables.md]
  - Programming: [python.md, python-reference.md, cpp.md, architecture.md]
  - Evidence: [theory.md, validation.md, limits.md, performance.md, bibliography.md]
