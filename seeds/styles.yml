version: 2

seeds:
  - name: styles
    description: >
      One row per style, in the order of the columns of `exposures`. The row `*` stands for any other factor that
      `extra_styles` names. Lists of styles are separated by spaces.
    config:
      column_types: {fill_from: varchar, cube_of: varchar}
    columns:
      - name: style_set
        description: cne5 is always in the model, and extended when `extra_styles` says so. Otherwise leave it empty.
      - name: clip_descriptors
        description: Whether its descriptors are clipped before they are standardized.
      - name: fill_from
        description: A stock with no descriptor gets the fit on its industry and these styles. Empty is no filling in.
      - name: cube_of
        description: The style is the cube of this one, and has no descriptors.
      - name: orthogonal_to_2013
        description: The styles that it is regressed on under that methodology, keeping the residual.
      - name: orthogonal_to_2012
        description: The same under the 2012 methodology.
      - name: clip_residual
        description: Whether that residual is clipped.
