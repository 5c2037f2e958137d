"""The screens. The statistics live in `rodeo_core`."""
