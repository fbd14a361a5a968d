package app

import "github.com/go-chi/chi/v5"

func (a *App) Router() *chi.Mux { return a.router }
