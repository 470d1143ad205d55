package main

import (
	"encoding/json"
	gobuild "go/build"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// sources are the local folders and files that a build reads, so that sszdiff can see a change.
type sources struct {
	Folders []string `json:"folders"`
	Files   []string `json:"files"`
}

func (p *project) localFolders() []string {
	var folders []string
	for _, file := range p.files() {
		if file.Module.Path == "" {
			folders = append(folders, file.absolute("vendor"))
		} else {
			folders = append(folders, file.dir())
		}
		for _, line := range file.Replace {
			if line.isLocal() {
				folders = append(folders, file.absolute(line.New.Path))
			}
		}
	}
	return folders
}

// writeSources adds the files that packages in the folders embed under any build tags, as one
// list serves every preset.
func writeSources(out string, folders []string) error {
	found := sources{Folders: folders, Files: []string{}}
	anyTags := gobuild.Default
	anyTags.UseAllFiles = true
	for _, folder := range folders {
		walk(folder, func(path string, isDir bool) {
			if !isDir {
				return
			}
			// A folder with several packages, or with none, still has its patterns listed.
			listed, _ := anyTags.ImportDir(path, 0)
			for _, pattern := range listed.EmbedPatterns {
				matches, _ := fs.Glob(os.DirFS(path), strings.TrimPrefix(pattern, "all:"))
				for _, match := range matches {
					walk(filepath.Join(path, match), func(file string, isDir bool) {
						if !isDir {
							found.Files = append(found.Files, file)
						}
					})
				}
			}
		})
	}
	text, _ := json.Marshal(found)
	return os.WriteFile(out, text, 0o644)
}

// walk passes over hidden folders, and what it cannot read.
func walk(root string, visit func(path string, isDir bool)) {
	_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return nil
		}
		if name := entry.Name(); entry.IsDir() && path != root && (name[0] == '.' || name == "node_modules") {
			return filepath.SkipDir
		}
		visit(path, entry.IsDir())
		return nil
	})
}
