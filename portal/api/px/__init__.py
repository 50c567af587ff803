"""PxWebApi 2 (github.com/PxTools/PxApiSpecs), read-only."""
